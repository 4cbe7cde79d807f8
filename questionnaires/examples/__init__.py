"""Example workbooks that ship with the package."""

from importlib import resources

from questionnaires.files import InputFile


def example(name: str) -> InputFile:
    return InputFile(name, resources.files(__name__).joinpath(name).read_bytes())


def paper_example() -> tuple[list[InputFile], list[InputFile]]:
    """The study and the questionnaires of the paper's breaker-and-a-half substation."""
    return [example("paper-substation.xlsx")], [example("paper-panel.xlsx")]


def regional_example() -> tuple[list[InputFile], list[InputFile]]:
    """The study and the five questionnaires of a made-up utility."""
    experts = [example(f"regional-expert-{n}.xlsx") for n in range(1, 6)]
    return [example("regional-utility.xlsx")], experts


def all_examples() -> list[InputFile]:
    names = sorted(entry.name for entry in resources.files(__name__).iterdir())
    return [example(name) for name in names if name.endswith(".xlsx")]
