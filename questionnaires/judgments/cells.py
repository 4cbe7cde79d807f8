"""One cell of a questionnaire as a judgment. A ValueError carries the message for the user."""

import math
import re
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from fahp import Triangle
from fahp.scale import SCALE
from questionnaires.files.sheet import Value, broken
from questionnaires.numbers import plain, to_number
from questionnaires.words import key, quoted, tidy

_DEGREES = {
    1: ("equal", "equally", "same", "justequal", "bothequal"),
    2: ("weak", "weakly", "slight", "slightly", "equallytomoderately"),
    3: ("moderate", "moderately"),
    4: ("moderateplus", "moderatelytostrongly"),
    5: ("strong", "strongly"),
    6: ("strongplus", "stronglytoverystrongly"),
    7: ("verystrong", "verystrongly"),
    8: ("veryverystrong", "verystronglytoexceedingly", "verystronglytoextremely"),
    9: ("exceeding", "exceedingly", "extreme", "extremely", "absolute", "absolutely"),
}
_TERMS = {word: degree for degree, words in _DEGREES.items() for word in words}
_TERM = re.compile(r"(?P<word>.+?)(more|(?P<less>less))?(important|importance|preferred)?")
_NO_ANSWER = {"na", "n/a", "n.a.", "nan", "null", "<na>", "no answer", "not answered"}
_TILDE = re.compile("[~\u0303\u02dc\uff5e]")
_MONTH_NAMES = "jan|feb|mar|apr|may|jun|jul|aug|sep"
_HOW = "Enter a number from 1 to 9, a reciprocal such as 1/3, a term, or a triple (2, 3, 4)."


class Judgment(NamedTuple):
    """A number as it was typed, or a typed triple. `doubt` is what rounding may have hidden."""

    number: float
    triple: Triangle | None = None
    doubt: float = 0.0
    from_date: bool = False

    def reciprocal(self) -> "Judgment":
        triple = self.triple and self.triple.reciprocal()
        return Judgment(1 / self.number, triple, self.doubt / self.number**2, self.from_date)

    @property
    def on_scale(self) -> bool:
        return self.triple is not None or 1 / 9 - 1e-9 <= self.number <= 9 + 1e-9


def is_blank(value: Value) -> bool:
    """Also what statistics programs write for no answer."""
    return isinstance(value, str) and (
        not (text := tidy(value).strip("-–—_")) or text.lower() in _NO_ANSWER
    )


def off_scale(value: Value) -> str:
    return f"{quoted(value)} is off the scale, which runs from 1/9 to 9. {_HOW}"


def to_judgment(value: Value) -> Judgment:
    """The caller checks `on_scale`, since a mirrored cell can show 0.1 to mean 1/9."""
    if fault := broken(value):
        raise ValueError(fault.message)
    if isinstance(value, date):
        return _from_date(value.day, value.month, value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _from_number(value, value)
    if not isinstance(value, str) or len(value) > 100:
        raise ValueError(f"{quoted(value)} is not a judgment. {_HOW}")
    return _from_text(value)


@lru_cache(maxsize=8192, typed=True)
def try_judgment(value: Value) -> Judgment | None:
    try:
        return None if is_blank(value) else to_judgment(value)
    except ValueError:
        return None


@lru_cache(maxsize=1024)
def _from_text(typed: str) -> Judgment:
    text = plain(_TILDE.sub("", typed).replace("⁻¹", "^-1")).lstrip("'=").strip()
    if inverse := re.fullmatch(r"(.+?) ?\^ ?\(?-1\)?", text):
        return _from_text(inverse[1]).reciprocal()
    if (term := _term(text)) is not None:
        return Judgment(term)
    if labelled := re.fullmatch(r"([1-9])\s*[-:=(.]?\s*([^\W\d][^\d]*)", text):
        degree, term = int(labelled[1]), _term(labelled[2])
        if term in (degree, 1 / degree):
            return Judgment(term or degree)
    if shown := re.fullmatch(
        rf"0?(\d)[-. ]({_MONTH_NAMES})|({_MONTH_NAMES})[-. ]0?(\d)", text.lower()
    ):
        month = _MONTH_NAMES.split("|").index(shown[2] or shown[3]) + 1
        return _from_date(int(shown[1] or shown[4]), month, typed)
    try:
        if re.fullmatch(r"1\s*/\s*\(.*\)", text):
            return _from_text(text[text.index("(") :]).reciprocal()
        inner = text.strip("()[]{} ")
        splits = (re.split(gap, inner) for gap in (r"\s*;\s*", r",\s+", r"\s*,\s*", r"\s+"))
        parts = next((parts for parts in splits if len(parts) == 3 and "/" not in parts), [inner])
        numbers = [_fraction(part) for part in parts]
    except (ValueError, ZeroDivisionError):
        raise ValueError(f"{quoted(typed)} is not a judgment. {_HOW}") from None
    if len(numbers) == 1 and inner != text and "/" not in text:
        raise ValueError(f"{quoted(typed)} may be negative or part of a triple. {_HOW}")
    if len(numbers) == 1:
        return _from_number(numbers[0], typed)
    return _from_corners(numbers, typed)


def to_triple(values: Sequence[Value]) -> Judgment:
    """From its three cells."""
    if any(map(is_blank, values)):
        raise ValueError("A triple lacks one of its three numbers. Fill in all, or none.")
    corners = [to_judgment(value) for value in values]
    numbers = [corner.number for corner in corners]
    typed = f"({', '.join(f'{number:.3g}' for number in numbers)})"
    return _from_corners(numbers, typed)._replace(from_date=any(c.from_date for c in corners))


def _from_corners(numbers: Sequence[float], typed: str) -> Judgment:
    if not numbers[0] <= numbers[1] <= numbers[2]:
        message = f"The triple {quoted(typed)} is out of order."
        raise ValueError(f"{message} Write it as (lowest, most likely, highest).")
    if not (numbers[0] >= 0.09 and numbers[1] >= 0.11 and numbers[1] <= 9 and numbers[2] <= 11):
        raise ValueError(off_scale(typed))
    return Judgment(numbers[1], Triangle(*numbers), 0.01)


def _term(text: str) -> float | None:
    inverse = re.match(r"1\s*/\s*(?=[^\W\d])", text)
    match = _TERM.fullmatch(key(text[inverse.end() :] if inverse else text))
    if not match or match["word"] not in _TERMS or text.startswith("-"):
        return None
    degree = float(_TERMS[match["word"]])
    return 1 / degree if bool(inverse) != bool(match["less"]) else degree


def _fraction(text: str) -> float:
    whole = 0
    if mixed := re.fullmatch(r"(\d) (\d+/\d+)", text):
        whole, text = int(mixed[1]), mixed[2]
    # No judgment reaches a thousand, so a comma or a point is always the decimal mark.
    top, *bottom = (to_number(part.replace(",", "."), ".") for part in text.split("/", 1))
    return whole + top / (bottom[0] if bottom else 1)


def _from_number(number: float, typed: Value) -> Judgment:
    """A rounded or cut-off reciprocal, such as 0.33 or 0.16, means the value of the scale."""
    if not 0.05 <= number <= 20:
        raise ValueError(off_scale(typed))
    for value in SCALE:
        if math.isclose(number, value, rel_tol=1e-7):
            return Judgment(value)
    places = next((n for n in range(1, 8) if round(number, n) == number), 8)
    for value in SCALE[:8] if places > 1 else ():
        scaled = value * 10**places
        if round(number * 10**places) in (math.floor(scaled), math.floor(scaled + 0.5)):
            return Judgment(value)
    return Judgment(float(number), None, 10.0**-places * (1 if places > 1 else 0.5))


def _from_date(day: int, month: int, typed: Value) -> Judgment:
    """Excel turns a typed 1/3 into 1 March or 3 January, depending on the country."""
    if min(day, month) != 1 or max(day, month) > 9:
        raise ValueError(
            f"The cell holds a date ({quoted(str(typed)[:10])}), which Excel made of a fraction. "
            "Format the cell as Text and type the fraction again."
        )
    return Judgment(1 / max(day, month), from_date=True)


def agree(one: Judgment, other: Judgment) -> bool:
    """Whether two judgments of the same pair, in the same direction, differ by rounding only."""
    if one.triple and other.triple:
        pairs = zip(one.triple, other.triple, strict=True)
        return all(abs(min(a, 1 / a) - (b if a <= 1 else 1 / b)) <= 0.0151 for a, b in pairs)
    if one.number > 1:
        one, other = one.reciprocal(), other.reciprocal()
    return abs(one.number - other.number) <= one.doubt + other.doubt + 1e-9
