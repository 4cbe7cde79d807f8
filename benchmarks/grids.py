"""Public transmission grids, imported and then ranked with all failure modes and default limits."""

import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from benchmarks.fleet import fleet, with_all_modes
from benchmarks.harness import BREAKERRANK, SHARED, Cost, process, row, workbook

_MESH = SHARED / "registers-and-grids" / "double-bus-mesh.zip"
_FLEET = "12,000 with all failure modes"


def _ranked(study: Path, breakers: int) -> Cost:
    cost = process(*BREAKERRANK, "rank", study, "--format", "json")
    found = json.loads(cost.output)
    assert found["total"] == breakers and "stuck breaker" in found["failure_modes"]
    return cost


def _imported(folder: Path, name: str, network: str, *options: object) -> Path:
    """`network` is the Python that makes it."""
    model, study = folder / f"{name}.json", folder / f"{name}-{len(options)}.xlsx"
    if not model.exists():
        script = (
            f"import sys, pandapower as p, pandapower.networks; p.to_json({network}, sys.argv[1])"
        )
        subprocess.run([sys.executable, "-c", script, model], check=True, capture_output=True)
    process(*BREAKERRANK, "import", model, "-o", study, *options, repeat=1)
    return study


def run(folder: Path) -> None:
    modes = _ranked(workbook(folder, "modes", with_all_modes(fleet(1000))), 12_000)
    for label, options in (("", ()), (", one source", ("--min-source-mw", 1e6))):
        small, large = (
            _ranked(_imported(folder, name, f"p.networks.{name}()", *options), breakers)
            for name, breakers in (("case1354pegase", 3982), ("case9241pegase", 32_098))
        )
        row(f"case1354pegase{label}", small.seconds, _FLEET, modes.seconds, 3)
        row(f"case9241pegase{label}", large.seconds, "case1354pegase", small.seconds, 12)
        row(f"case9241pegase{label}, memory", large.megabytes, "2 GB", 2048, 1, "MB")
    if find_spec("simbench"):
        network = "__import__('simbench').get_simbench_net('1-EHV-mixed--0-sw')"
        seconds = _ranked(_imported(folder, "ehv", network), 2501).seconds
        row("SimBench 1-EHV-mixed--0-sw", seconds, _FLEET, modes.seconds, None)
    else:
        print("Skipped SimBench: it needs the package simbench.")
    if _MESH.exists():
        seconds = _ranked(_MESH, 225).seconds
        row("225 double-bus substations in a mesh", seconds, _FLEET, modes.seconds, None)
    else:
        print("Skipped the mesh: it needs ../shared/cases/registers-and-grids.")
