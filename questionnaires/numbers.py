"""Numbers and dates that arrive as text, in the notations of many countries."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from questionnaires.words import quoted, tidy

CURRENCY_SIGNS = "$€£¥₺₽"
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?P<gap>[., '’])(\d{2,3}(?P=gap))*\d{3}(?P<end>[.,]\d*)?")
_SIGNS = str.maketrans({"−": "-", "–": "-", "⁄": "/", "∕": "/"})
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


def plain(text: str) -> str:
    """Fraction glyphs, wide digits and typographic signs in their ASCII forms."""
    text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text)
    if re.search(r"\d[⁰¹²³⁴-⁹⁻]", text):
        return text  # NFKC would turn a power into more digits.
    return tidy(unicodedata.normalize("NFKC", text).translate(_SIGNS))


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The marks that some text uses in a way that can only be a decimal mark."""
    marks = set()
    for text in texts:
        if _EITHER_WAY.fullmatch(text):
            continue
        if grouped := _GROUPED.fullmatch(text):
            mark = (grouped["end"] or "")[:1] or {".": ",", ",": "."}.get(grouped["gap"])
            marks |= {mark} if mark else set()
        elif _PLAIN.fullmatch(text.replace(",", ".")):
            marks |= set(text) & {".", ","}
    return marks


def to_number(text: str, decimal_mark: str | None) -> float:
    """Read a number. `decimal_mark` settles a text such as 1,234; None means it is not known."""
    text = plain(text)
    if _EITHER_WAY.fullmatch(text):
        if decimal_mark is None:
            whole = re.sub(r"[.,]", "", text)
            raise ValueError(
                f"{quoted(text)} may mean {whole} or {float(text.replace(',', '.')):g}. "
                "Set decimal_mark to point or comma, or leave out the thousands separator."
            )
        if decimal_mark not in text:
            text = re.sub(r"[.,]", "", text)
    elif (grouped := _GROUPED.fullmatch(text)) and grouped["gap"] not in (grouped["end"] or ""):
        text = text.replace(grouped["gap"], "")
    if not _PLAIN.fullmatch(number := text.replace(",", ".")):
        raise ValueError(
            f"{quoted(text)} is not a number. Enter digits alone, as in 250000 or 0.25."
        )
    return float(number)


def without_grouping(text: str) -> str:
    """A sum or a count without its currency sign. Neither has three decimals: 250,000 is whole."""
    text = plain(text).strip(f"{CURRENCY_SIGNS} ")
    return text.replace(",", "") if _EITHER_WAY.fullmatch(text) else text


def to_dates(text: str) -> list[date]:
    """Every date that a text can mean; for 01/02/2000 the day-first reading comes first."""
    text = re.sub(r"[T ]\d{1,2}:\d\d.*$", "", plain(text))
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)
    parts = re.findall(r"\d+|[^\W\d]+", text.casefold())
    if len(parts) == 1 and re.fullmatch(r"\d{8}", text):
        parts = [text[:4], text[4:6], text[6:]]
    months = [_MONTHS.index(part[:3]) + 1 for part in parts if part[:3] in _MONTHS]
    digits = [part for part in parts if part.isascii() and part.isdigit() and len(part) <= 4]
    years = [int(part) for part in digits if len(part) == 4]
    rest = [int(part) for part in digits if len(part) < 4]
    if len(years) != 1 or len(months) + len(digits) != len(parts) or len(parts) not in (2, 3):
        return []
    if len(parts) == 2:
        readings = [(1, (months + rest)[0])]
    elif months:
        readings = [(day, months[0]) for day in rest]
    elif len(parts[0]) == 4:
        readings = [(rest[1], rest[0])]
    else:
        readings = [(rest[0], rest[1])] + ([] if "." in text else [(rest[1], rest[0])])
    dates = []
    for day, month in dict.fromkeys(readings):
        with suppress(ValueError):
            dates.append(date(years[0], month, day))
    return dates
