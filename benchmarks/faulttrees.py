"""Probability and cut-set count of the Aralia trees, beside SCRAM. Each run is capped at 60 s."""

import csv
import json
import math
import os
import shutil
import statistics
from pathlib import Path

from benchmarks.harness import BREAKERRANK, SHARED, process, row

CASES = SHARED / "fault-trees"


def run(folder: Path) -> None:
    if not CASES.exists() or not shutil.which("scram"):
        print("Skipped: it needs scram, and the Aralia trees in ../shared/cases/fault-trees.")
        return
    ratios, memory = [], 0.0
    for case in csv.DictReader((CASES / "expected.csv").read_text().splitlines()):
        if case["files"].startswith("aralia"):
            path = CASES / case["files"]
            ours = process(
                "timeout", 60, *BREAKERRANK, "faulttree", path, "--format", "json", repeat=3
            )
            found = json.loads(ours.output)
            assert found["minimal_cut_sets"] == int(case["minimal_cut_sets"])
            assert math.isclose(found["probability"], float(case["probability"]), rel_tol=1e-6)
            command = ("timeout", 60, "scram", "--bdd", "--probability", "true", "-l", 1000, path)
            scram = process(*command, "-o", os.devnull, repeat=1, status=None)
            if scram.seconds < 5:
                scram = process(*command, "-o", os.devnull)
            row(
                path.stem,
                ours.seconds,
                "SCRAM" + ", stopped" * (scram.seconds >= 60),
                scram.seconds,
                None,
            )
            ratios += [ours.seconds / scram.seconds] * (scram.seconds < 60)
            memory = max(memory, ours.megabytes)
    what = f"Median of the {len(ratios)} trees that both finish"
    row(what, statistics.median(ratios), "SCRAM", 1, 1, "x")
    row("Aralia trees, most memory", memory, "2 GB", 2048, 1, "MB")
