"""CSV files, in the encodings and with the separators that spreadsheets write."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import cast

from questionnaires import limits
from questionnaires.files.sheet import Cells, Value, too_large
from questionnaires.problems import InputError, Place

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1254", "cp1251", "cp1253", "cp1257", "cp1256", "cp1255")
_OTHER_CODE_PAGES = ("cp932", "gb18030", "cp949", "cp950", "cp874", "cp850", "mac_roman")


def unicode_encoding(data: bytes) -> str | None:
    """The Unicode form that the bytes declare or prove; None for a legacy code page."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:4000]
    if start.count(0) > len(start) // 8:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def guess_code_page(contents: Sequence[bytes]) -> str:
    """One guess for all files, so that an id reads the same in each of them."""
    from charset_normalizer import from_bytes

    fields = (field for data in contents for field in re.split(rb"[,;\t\r\n]", data[:2_000_000]))
    sample = b" ".join(islice(dict.fromkeys(f for f in fields if not f.isascii()), 2000))
    candidates = [*_CODE_PAGES, *_OTHER_CODE_PAGES]
    matches = from_bytes(sample, cp_isolation=candidates, threshold=1.0)
    ranked = [
        (round(match.chaos, 1), candidates.index(encoding))
        for match in matches
        for encoding in match.could_be_from_charset
        if encoding in candidates
    ]
    # Western, Central and Turkish pages decode one another's bytes; their letters stand alone
    # among ASCII ones, whereas Cyrillic or Greek words consist of nothing else.
    in_words = sum(map(len, re.findall(rb"[\x80-\xff]{4,}", sample)))
    if in_words > len(re.findall(rb"[\x80-\xff]", sample)) / 2 and (best := matches.best()):
        return str(best.encoding)
    return candidates[min(ranked)[1]] if ranked else "cp1252"


def read_cells(data: bytes, encoding: str, place: Place) -> Cells:
    try:
        text = data.decode(encoding).lstrip("\ufeff").rstrip("\x00\x1a")
    except UnicodeDecodeError:
        message = f"The text is not valid {encoding}. Save the file as CSV UTF-8, or set encoding."
        raise InputError.at(place, message) from None
    if "\x00" in text:
        message = "This is neither a workbook nor a CSV file. Save it from Excel as .xlsx."
        raise InputError.at(place, message)
    if declared := re.match(r'"?sep=(.)"?[ ,;]*(\r\n|\r|\n)', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(";\t,|", key=lambda candidate: _clean_words(text[:100_000], candidate))
    if text.count(separator) > 2 * limits.CELLS or text.count("\n") > 10 * limits.ROWS:
        raise too_large(place)
    cells = Cells.gather(_rows(text, separator, place), place)
    cells.separator = separator
    return cells


def _rows(text: str, separator: str, place: Place) -> Iterator[tuple[int, list[Value]]]:
    # Spaces between a closing quote and the separator would trip the strict reader.
    text = re.sub(rf'" +(?=[{re.escape(separator)}\r\n]|$)', '"', text)
    lines = io.StringIO(text, newline="")
    number = -1
    try:
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
        for number, row in enumerate(reader):
            yield number, cast(list[Value], row)
    except (csv.Error, ValueError):
        message = (
            f"Row {number + 2} has a quotation mark that is not closed, or a cell that is far "
            "too long. Mend it, or save the file from Excel again."
        )
        raise InputError.at(place._replace(cell=f"A{number + 2}"), message) from None


def _clean_words(text: str, separator: str) -> int:
    """How many fields are words that hold no other separator, if `separator` is the one."""
    reader = csv.reader(islice(io.StringIO(text, newline=""), 100), delimiter=separator)
    return sum(
        any(map(str.isalpha, field)) and not re.search(r"[;\t]|,(?! )", field)
        for row in reader
        if len(row) > 1
        for field in row
    )
