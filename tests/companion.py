"""GNU Radio Companion's own core, for the tests of blocks and flowgraphs."""

from functools import cache

from gnuradio import gr
from gnuradio.grc.core.platform import Platform
from support import ROOT


@cache
def platform():
    """With the stock blocks and this checkout's."""
    version = (gr.major_version(), gr.api_version(), gr.minor_version())
    companion = Platform(
        name="tests", prefs=gr.prefs(), version=gr.version(), version_parts=version
    )
    companion.build_library([*companion.config.block_paths, str(ROOT / "grc")])
    return companion


def problems(flowgraph):
    flowgraph.rewrite()
    flowgraph.validate()
    return [f"{element}: {message}" for element, message in flowgraph.iter_error_messages()]
