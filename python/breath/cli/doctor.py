"""`gr_breath doctor`"""

import sys

import click

from ..diagnosis import Verdict, examine


@click.command("doctor")
def command() -> None:
    """Check the installation, and say how to mend it. No radio is opened."""
    findings = list(examine())
    for verdict, subject, text in findings:
        click.echo(f"{verdict:8}{subject:14}{text}")
    sys.exit(any(finding.verdict == Verdict.BROKEN for finding in findings))
