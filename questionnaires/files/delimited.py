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
# Latin code pages decode one another's bytes, so they are told apart by the alphabets they yield.
_ALPHABETS = (
    ("cp1252", "àâæçéèêëîïôœùûüÿäößáíóúñãõåøìò"),
    ("cp1250", "ąćęłńóśźż"),
    ("cp1250", "áčďéěíňóřšťúůýžäľôđć"),
    ("cp1250", "áéíóöőúüű"),
    ("cp1250", "ăâîşţ"),
    ("cp1254", "çğıİöşüâ"),
    ("cp1257", "āčēģīķļņšūžąęėįų"),
    ("cp850", "àâçéèêëîïôùûüäößáíóúñ"),
)
# Nor is the £ of a header a Ł, where it stands outside any word.
_LONE_SIGN = re.compile(r"(?<![^\W\d]{2})[€£¥¢‰°×²³](?![^\W\d]{2})")
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949"]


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
        return "utf-8" if _is_damaged_utf8(data) else None
    return "utf-8"


def guess_code_page(contents: Sequence[bytes]) -> str:
    """One guess for all files, so that an id reads the same in each of them."""
    fields = (field for data in contents for field in re.split(rb"[,;\t\r\n]", data[:2_000_000]))
    sample = b" ".join(islice(dict.fromkeys(f for f in fields if not f.isascii()), 2000))
    # Accented letters stand among ASCII ones; words in other scripts consist of nothing else.
    in_words = sum(map(len, re.findall(rb"[\x80-\xff]{4,}", sample)))
    if in_words > len(re.findall(rb"[\x80-\xff]", sample)) / 2:
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best():
            return str(best.encoding)

    def fit(candidate: tuple[str, str]) -> int:
        text, letters = sample.decode(candidate[0], "replace"), candidate[1]
        accented = {c for c in letters + letters.upper() if not c.isascii()}
        return sum(map(text.count, accented)) + len(_LONE_SIGN.findall(text))

    return max(_ALPHABETS, key=fit)[0]


def _is_damaged_utf8(data: bytes) -> bool:
    """Whether the bytes are UTF-8 but for a few, which no code page would explain."""
    text = data[:2_000_000].decode("utf-8", "replace")
    return len(re.findall("[\u00a0-\u024f]", text)) > 3 * text.count("\ufffd") > 0


def read_cells(data: bytes, encoding: str, place: Place) -> Cells:
    try:
        text = data.decode(encoding).lstrip("\ufeff").rstrip("\x00\x1a")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        advice = "Save the file as CSV UTF-8, or set encoding."
        raise InputError.at(place, f"Line {line} is not valid {encoding}. {advice}") from None
    if "\x00" in text:
        message = "This is neither a workbook nor a CSV file. Save it from Excel as .xlsx."
        raise InputError.at(place, message)
    if declared := re.match(r'"?sep=(.)"?[ ,;]*(\r\n|\r|\n)', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        start = text[:100_000]
        has_words = any(map(str.isalpha, start))
        separator = max(";\t,|", key=lambda c: _clean_words(start, c) if has_words else c in start)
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
        fault = "has a quotation mark that is not closed, or a cell that is far too long"
        message = f"Row {number + 2} {fault}. Mend it, or save the file from Excel again."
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
