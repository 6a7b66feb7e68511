"""Runs the benchmarks: every bench_NAME.py here, or those named. Each has a `main()`."""

import os
import sys
from importlib import import_module
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("GR_CONF_LOG_LOG_LEVEL", "error")
here = Path(__file__).parent
sys.path.insert(1, str(here.parent))
known = sorted(path.stem.removeprefix("bench_") for path in here.glob("bench_*.py"))
if unknown := set(sys.argv[1:]) - set(known):
    sys.exit(f"no benchmark {', '.join(sorted(unknown))}: choose from {', '.join(known)}")
for name in sys.argv[1:] or known:
    module = import_module(f"bench_{name}")
    print(f"\n== {name}: {module.__doc__.splitlines()[0]}", flush=True)
    module.main()
