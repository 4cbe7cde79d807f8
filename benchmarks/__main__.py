"""python -m benchmarks [NAME...] [--against COMMIT]"""

import argparse
import importlib
import tempfile
from pathlib import Path

from benchmarks import releases
from benchmarks.harness import compile_packages, heading

NAMES = ("fleets", "grids", "decisions", "reports", "serving", "edits", "feeders", "faulttrees")
NAMES += ("storage", "kills")

parser = argparse.ArgumentParser("python -m benchmarks")
parser.add_argument("names", nargs="*", metavar="NAME", help=f"of: {', '.join(NAMES)}")
parser.add_argument("--against", metavar="COMMIT", help="compare `rank` with that commit's")
given = parser.parse_args()
if unknown := set(given.names) - set(NAMES):
    parser.error(f"There is no benchmark {unknown.pop()}. Choose from: {', '.join(NAMES)}")
compile_packages()
heading()
if given.against:
    with tempfile.TemporaryDirectory() as folder:
        releases.compare(Path(folder), given.against)
for name in given.names or (() if given.against else NAMES):
    with tempfile.TemporaryDirectory() as folder:
        importlib.import_module(f"benchmarks.{name}").run(Path(folder))
