"""Each format of the report on 12,000 breakers, against the ranking alone."""

from pathlib import Path

from benchmarks.fleet import fleet
from benchmarks.harness import BREAKERRANK, process, row, workbook


def run(folder: Path) -> None:
    study = workbook(folder, "fleet", fleet(1000))
    ranking = process(*BREAKERRANK, "rank", study, "--format", "json")
    for format in ("pdf", "xlsx", "html"):
        report = process(*BREAKERRANK, "rank", study, "-o", folder / f"report.{format}")
        row(f"Rank 12,000 and write {format.upper()}", report.seconds, "`rank`", ranking.seconds, 2)
