"""`rank` from one .xlsx of 12,000 breakers, side by side with an earlier commit's."""

import json
import subprocess
from pathlib import Path
from zipfile import ZipFile

from benchmarks.fleet import fleet
from benchmarks.harness import BREAKERRANK, ROOT, compile_packages, process, row, workbook

ROUNDS = 7


def compare(folder: Path, commit: str) -> None:
    """Both use the libraries that are installed now. They take turns, so that noise hits both."""
    earlier, packed = folder / "earlier", folder / "earlier.zip"
    if subprocess.call(["git", "archive", "-o", packed, "--end-of-options", commit], cwd=ROOT):
        raise SystemExit(f"git cannot give the commit {commit}.")
    with ZipFile(packed) as archive:
        archive.extractall(earlier)
    compile_packages(earlier)
    command = *BREAKERRANK, "rank", workbook(folder, "fleet", fleet(1000)), "--format", "json"
    rounds = [
        [process(*command, repeat=1, source=source) for source in (ROOT, earlier)]
        for _ in range(ROUNDS)
    ]
    ours, theirs = (min(own, key=lambda cost: cost.seconds) for own in zip(*rounds, strict=True))
    now, then = ({b["id"]: b["rank"] for b in json.loads(c.output)["breakers"]} for c in rounds[0])
    assert now == then, "The two commits give different ranks."
    row("`rank`, 12,000 breakers", ours.seconds, f"At {commit}", theirs.seconds, 1)
    row("The same, memory", ours.megabytes, f"At {commit}", theirs.megabytes, None, "MB")
