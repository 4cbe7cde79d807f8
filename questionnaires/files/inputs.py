"""An input file as a name and its bytes, whether from a disk, an upload or a database."""

import hashlib
from dataclasses import KW_ONLY, InitVar, dataclass, field
from os import PathLike
from pathlib import Path

from questionnaires import limits
from questionnaires.problems import InputError, Place

TEXT_SUFFIXES: tuple[str, ...] = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
TABLE_SUFFIXES = TEXT_SUFFIXES + WORKBOOK_SUFFIXES


@dataclass(frozen=True)
class InputFile:
    name: str
    data: bytes = field(repr=False)
    _: KW_ONLY
    most_mb: InitVar[int] = limits.FILE_MB

    def __post_init__(self, most_mb: int) -> None:
        if len(self.data) > most_mb * limits.MB:
            raise InputError.at(
                Place(self.name),
                f"The file is larger than {most_mb} MB. Remove what the study does not need, such "
                "as pictures, other sheets or load profiles; or zip it, or split it.",
            )

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    def holds(self, place: Place) -> bool:
        """Also what lies in a member, if it is an archive."""
        return f"{place.file}/".startswith(f"{self.name}/")


@dataclass(frozen=True)
class PartOfFile(InputFile):
    """A file of which only some `sheets` count."""

    sheets: tuple[str, ...]


def is_litter(name: str) -> bool:
    """Lock files and the like, which programs leave beside real files."""
    return any(part.startswith(("~$", "._", ".~", "__MACOSX")) for part in name.split("/"))


def files_at(
    path: str | PathLike[str],
    suffixes: tuple[str, ...] = TEXT_SUFFIXES,
    *,
    most_mb: int = limits.FILE_MB,
) -> list[InputFile]:
    """The file at a path, or the files with one of `suffixes` in the folder at that path."""
    path = Path(path)
    try:
        paths = [path]
        if path.is_dir():
            paths = [p for p in sorted(path.iterdir()) if p.suffix.lower() in suffixes]
            paths = [p for p in paths if p.is_file() and not is_litter(p.name)]
        if not 0 < len(paths) <= limits.FILES:
            message = f"The folder must hold 1 to {limits.FILES:,} files ({', '.join(suffixes)})."
            raise InputError.at(Place(str(path)), f"{message} Name the file itself instead.")
        return [_read(p, most_mb) for p in paths]
    except OSError as error:
        message = f"Cannot read it ({error.strerror}). Check the path and who has the file open."
        raise InputError.at(Place(str(error.filename or path)), message) from None


def _read(path: Path, most_mb: int) -> InputFile:
    with path.open("rb") as stream:
        name = path.name.encode(errors="replace").decode()
        return InputFile(name, stream.read(most_mb * limits.MB + 1), most_mb=most_mb)
