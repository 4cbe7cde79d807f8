"""Write the example workbooks anew, after a change to their data or to the templates."""

from pathlib import Path

from questionnaires.examples import feeders, paper, pott, regional


def workbooks() -> dict[str, bytes]:
    return {
        name: data
        for module in (paper, pott, feeders, regional)
        for name, data in module.workbooks().items()
    }


if __name__ == "__main__":
    for name, data in workbooks().items():
        (Path(__file__).parent / name).write_bytes(data)
