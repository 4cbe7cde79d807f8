"""A plan and 1,000 samples on 12,000 breakers, against the ranking alone."""

import json
from pathlib import Path

from benchmarks.fleet import fleet, with_all_modes
from benchmarks.harness import BREAKERRANK, process, row, workbook


def run(folder: Path) -> None:
    for label, tables in (("", fleet(1000)), (", all modes", with_all_modes(fleet(1000)))):
        given = (workbook(folder, "fleet", tables), "--format", "json")
        ranking = process(*BREAKERRANK, "rank", *given)
        for budget in (2_000_000, 40_000_000):
            planned = process(
                *BREAKERRANK,
                "plan",
                *given,
                "--budget",
                budget,
                "--set",
                "substation_cost=5000",
                repeat=1,
            )
            plan = json.loads(planned.output)
            assert plan["gap"] <= 0.005
            row(
                f"`plan` of {len(plan['breakers']):,} monitors{label}; gap "
                f"{100 * plan['gap']:.2f} %",
                planned.seconds,
                "`rank`",
                ranking.seconds,
                10,
            )
        sampled = process(*BREAKERRANK, "robustness", *given, repeat=1)
        row(f"`robustness`, 1,000 samples{label}", sampled.seconds, "`rank`", ranking.seconds, 10)
