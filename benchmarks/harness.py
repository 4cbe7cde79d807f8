"""Timing whole processes, and printing each figure beside its baseline and target."""

import compileall
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from benchmarks.fleet import Tables, to_xlsx

BREAKERRANK = (sys.executable, "-m", "service")
ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared" / "cases"


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    output: bytes = b""


def process(*command: object, repeat: int = 3, status: int | None = 0, source: Path = ROOT) -> Cost:
    """The quickest of several runs, with its peak memory. It needs Linux.

    `source` is the folder whose packages it runs.
    """
    costs = []
    for _ in range(repeat):
        started = time.perf_counter()
        # A child starts with its parent's peak memory, so a small process goes in between.
        spy = (
            "import resource as r, subprocess as s, sys; c = s.call(sys.argv[1:], "
            "stderr=s.DEVNULL); "
        )
        spy += "print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr); sys.exit(c)"
        done = subprocess.run(
            [sys.executable, "-S", "-c", spy, *map(str, command)], capture_output=True, cwd=source
        )
        if status not in (None, done.returncode):
            raise SystemExit(f"{command} ended with {done.returncode}")
        costs.append(Cost(time.perf_counter() - started, int(done.stderr) / 1024, done.stdout))
    return min(costs, key=lambda cost: cost.seconds)


def workbook(folder: Path, name: str, tables: Tables) -> Path:
    path = folder / f"{name}.xlsx"
    path.write_bytes(to_xlsx(tables))
    return path


def compile_packages(source: Path = ROOT) -> None:
    """As pip does on installing, so that no run pays for it."""
    for package in ("fahp", "questionnaires", "reliability", "service"):
        compileall.compile_dir(source / package, quiet=1)


def heading() -> None:
    print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}\n")
    print("| Measure | Ours | Baseline | Its figure | Ratio | Target |\n" + "| --- " * 6 + "|")


def row(
    what: str, ours: float, baseline: str, theirs: float, target: float | None, unit: str = "s"
) -> None:
    verdict = "" if target is None else f"{target:g}" + " (missed)" * (ours > target * theirs)
    figures = [
        f"{value:,.0f} {unit}" if value >= 100 else f"{value:.3g} {unit}"
        for value in (ours, theirs)
    ]
    print(
        f"| {what} | {figures[0]} | {baseline} | {figures[1]} | {ours / theirs:.2f} | {verdict} |",
        flush=True,
    )
