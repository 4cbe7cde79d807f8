"""Ranking large networks, from .xlsx to JSON, as whole processes."""

import json
import sys
from pathlib import Path

from benchmarks.fleet import Tables, fleet, meshed_grid, with_all_modes
from benchmarks.harness import BREAKERRANK, Cost, process, row, workbook


def run(folder: Path) -> None:
    def ranked(name: str, tables: Tables) -> Cost:
        cost = process(*BREAKERRANK, "rank", workbook(folder, name, tables), "--format", "json")
        assert json.loads(cost.output)["total"] == len(tables["Breakers"]) - 1
        return cost

    plain = ranked("fleet", fleet(1000))
    load = "import pandas, sys; pandas.read_excel(sys.argv[1], sheet_name=None, engine='openpyxl')"
    pandas = process(sys.executable, "-c", load, folder / "fleet.xlsx")
    row("12,000 breakers", plain.seconds, "`pandas.read_excel` alone", pandas.seconds, 2)
    row("12,000 breakers, memory", plain.megabytes, "1 GB", 1024, 1, "MB")
    tenfold = ranked("tenfold", fleet(10_000))
    row("120,000 breakers", tenfold.seconds, "12,000", plain.seconds, 12)
    row("120,000 breakers, memory", tenfold.megabytes, "12,000", plain.megabytes, 12, "MB")
    row(
        "12,000 with all failure modes",
        ranked("modes", with_all_modes(fleet(1000))).seconds,
        "12,000",
        plain.seconds,
        3,
    )
    row(
        "Meshed grid of 1,000 breakers",
        ranked("mesh", meshed_grid()).seconds,
        "12,000",
        plain.seconds,
        10,
    )
    refused = process(
        *BREAKERRANK,
        "rank",
        folder / "mesh.xlsx",
        "--set",
        "max_cut_set_order=8",
        repeat=1,
        status=3,
    )
    row("The same at order 8, until refused", refused.seconds, "12,000", plain.seconds, 10)
