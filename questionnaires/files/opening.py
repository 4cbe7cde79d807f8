"""Telling formats apart by their content, and refusing what cannot be read."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from pathlib import PurePosixPath
from zipfile import ZipFile

from questionnaires import limits
from questionnaires.files import delimited
from questionnaires.files.archives import ZIP, Allowance
from questionnaires.files.grid_formats import grid_format
from questionnaires.files.inputs import TABLE_SUFFIXES, InputFile, PartOfFile, is_litter
from questionnaires.files.sheet import Cells, Sheet, protected
from questionnaires.problems import Diagnostics, InputError, Place

_DOCUMENTS = (b"%pdf-", b"<?xml", b"<html", b"<!doc")
_COMPOUND = b"\xd0\xcf\x11\xe0"


def open_sheets(
    files: Sequence[InputFile], diagnostics: Diagnostics, encoding: str = ""
) -> list[Sheet]:
    """The sheets of workbooks, CSV files and .zip archives. `encoding` is for legacy CSV."""
    legacy: list[bytes] = []
    code_page = cache(lambda: encoding or delimited.guess_code_page(legacy))

    def text_sheet(file: InputFile) -> Sheet:
        place = Place(file.name, PurePosixPath(file.name).stem)
        if not (known := delimited.unicode_encoding(file.data)):
            legacy.append(file.data)

        def load() -> Cells:
            if not known and not encoding:
                message = f"The file is not Unicode, and was read as {code_page()}."
                advice = "If names look wrong, save it as CSV UTF-8 or set encoding."
                diagnostics.notice(place, f"{message} {advice}")
            return delimited.read_cells(file.data, known or code_page(), place)

        return Sheet(file.name, str(place.sheet), load)

    sheets: list[Sheet] = []
    for file in files:
        try:
            with _refusing_damage(Place(file.name)):
                own = _sheets(file, text_sheet, Allowance(file.name))
            sheets += [s for s in own if not isinstance(file, PartOfFile) or s.name in file.sheets]
        except InputError as error:
            diagnostics.absorb(error)
    for sheet in sheets:
        sheet.load = partial(_load, sheet.load, sheet.place)
    return sheets


def _sheets(
    file: InputFile, text_sheet: Callable[[InputFile], Sheet], allowance: Allowance
) -> list[Sheet]:
    place, data = Place(file.name), file.data
    if not data.strip():
        raise InputError.at(place, "The file is empty. Check that it was saved in full.")
    if grid_format(file):
        message = "This is a grid model. Make a study of it: breakerrank import FILE -o study.xlsx"
        raise InputError.at(place, f"{message}, or upload it as the study.")
    if data.startswith(_COMPOUND):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise protected(place)
        from questionnaires.files.xls import xls_sheets

        return list(xls_sheets(file.name, data))
    if not data.startswith(ZIP):
        if data.lstrip(b"\xef\xbb\xbf \r\n")[:5].lower() in _DOCUMENTS:
            raise _unsupported(place)
        if b"\0" in data[:4000] and not delimited.unicode_encoding(data):
            raise _unsupported(place)
        return [text_sheet(file)]
    archive = allowance.open(data)
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        from questionnaires.files.xlsx import Workbook

        return list(Workbook(file.name, data, archive).sheets())
    if "META-INF/manifest.xml" in names:
        from questionnaires.files.ods import ods_sheets

        return list(ods_sheets(file.name, archive))
    inner = [n for n in sorted(names) if n.lower().endswith(TABLE_SUFFIXES)]
    if not inner or allowance.nested:
        raise _unsupported(place)
    allowance.nested = True
    members = [_member(file, archive, name) for name in inner if not is_litter(name)]
    return [sheet for member in members for sheet in _sheets(member, text_sheet, allowance)]


def _member(file: InputFile, archive: ZipFile, name: str) -> InputFile:
    path = f"{file.name}/{name}".replace("\\", "/")
    with archive.open(name) as stream:
        return InputFile(path, stream.read(limits.FILE_MB * limits.MB + 1))


def _load(load: Callable[[], Cells], place: Place) -> Cells:
    with _refusing_damage(place):
        return load()


@contextmanager
def _refusing_damage(place: Place) -> Iterator[None]:
    try:
        yield
    except (InputError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    # Each parser fails on damage in ways of its own, and a Rust panic is no Exception.
    except BaseException as error:
        message = "The file is damaged or incomplete. Open it in Excel and save it again as .xlsx."
        raise InputError.at(place, message) from error


def _unsupported(place: Place) -> InputError:
    return InputError.at(place, "This kind of file cannot be read. Save it from Excel as .xlsx.")
