"""Probability and cut-set count of the Aralia trees, beside SCRAM. Each run is capped at 60 s."""

import csv
import json
import math
import os
import shutil
from pathlib import Path

from benchmarks.harness import BREAKERRANK, process, row

CASES = Path(__file__).parents[2] / "shared" / "cases" / "fault-trees"


def run(folder: Path) -> None:
    if not CASES.exists() or not shutil.which("scram"):
        print("Skipped: it needs scram, and the Aralia trees in ../shared/cases/fault-trees.")
        return
    totals, memory = [0.0, 0.0], 0.0
    for case in csv.DictReader((CASES / "expected.csv").read_text().splitlines()):
        if case["files"].startswith("aralia"):
            path = CASES / case["files"]
            ours = process(
                "timeout", 60, *BREAKERRANK, "faulttree", path, "--format", "json", repeat=1
            )
            found = json.loads(ours.output)
            assert found["minimal_cut_sets"] == int(case["minimal_cut_sets"])
            assert math.isclose(found["probability"], float(case["probability"]), rel_tol=1e-6)
            scram = process(
                "timeout",
                60,
                "scram",
                "--bdd",
                "--probability",
                "true",
                "-l",
                1000,
                path,
                "-o",
                os.devnull,
                repeat=1,
                status=None,
            )
            row(
                path.stem,
                ours.seconds,
                "SCRAM" + ", stopped" * (scram.seconds >= 60),
                scram.seconds,
                None,
            )
            totals, memory = (
                [totals[0] + ours.seconds, totals[1] + min(scram.seconds, 60)],
                max(memory, ours.megabytes),
            )
    row("All Aralia trees", totals[0], "SCRAM", totals[1], 1)
    row("Aralia trees, most memory", memory, "2 GB", 2048, 1, "MB")
