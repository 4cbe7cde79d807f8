"""Write the example workbooks anew, after a change to their data or to the templates."""

from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

from questionnaires.examples import feeders, paper, pott, regional


def workbooks() -> dict[str, bytes]:
    return paper.workbooks() | pott.workbooks() | feeders.workbooks() | regional.workbooks()


def _content(workbook: bytes) -> dict[str, bytes]:
    """All but the time of writing."""
    with ZipFile(BytesIO(workbook)) as parts:
        return {name: parts.read(name) for name in parts.namelist() if name != "docProps/core.xml"}


if __name__ == "__main__":
    for name, data in workbooks().items():
        path = Path(__file__).parent / name
        if not path.exists() or _content(path.read_bytes()) != _content(data):
            path.write_bytes(data)
