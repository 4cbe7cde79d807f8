"""How a survey's numbers stand for judgments: as ratios, with a sign, or as places on a scale."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from questionnaires.files.sheet import Value, broken
from questionnaires.judgments.cells import Judgment, try_judgment
from questionnaires.judgments.finding.pair_names import Question
from questionnaires.judgments.terms import bare, strength_in
from questionnaires.numbers import plain
from questionnaires.problems import Choice, Severity
from questionnaires.settings import Settings
from questionnaires.words import quoted

Sheets = Sequence[dict[tuple[str, str], Value]]
"""Each respondent's answers, by their pairs."""

SCALE = Choice("scale", "The scale of the answers", ("position", "ratio"))
_LEGEND = re.compile(r"(-?\d+)\s*[=:]\s*([^\d;,=]+)")

_SIGN = re.compile(
    r"(?P<sign>positive|negative|plus|minus|[+-](?=\s*=))[^;,.]{0,30}?"
    r"\b(?P<side>first|second|left|right|(?-i:[AB]))\b",
    re.I,
)


@dataclass(frozen=True)
class Coding:
    """`kind` is ratio, signed or position. With `turned`, low numbers favour the second."""

    kind: str
    remark: str
    severity: Severity | None = None
    turned: bool = False
    middle: int = 0
    reach: int = 0

    def read(self, value: Value) -> Judgment:
        """For all kinds but ratios, which need no coding."""
        if fault := broken(value):
            raise ValueError(fault.message)
        number = _number(value)
        if self.kind == "signed":
            found = try_judgment(abs(number)) if number else try_judgment(value)
            if not found or found.triple or not 1 <= found.number <= 9:
                advice = "This survey has signed numbers: enter -9 to -2, 1 for equal, or 2 to 9."
                raise ValueError(f"{quoted(value)} is off the scale. {advice}")
            return found if ((number or 0) < 0) != self.turned else found.reciprocal()
        if number is None or abs(steps := number - self.middle) > self.reach:
            ends = f"{self.middle - self.reach} to {self.middle + self.reach}"
            raise ValueError(
                f"{quoted(value)} is no place from {ends}. Correct it, or scale_points."
            )
        found = Judgment(1 + abs(steps) * min(2, 8 / self.reach))
        return found if (steps < 0) != self.turned else found.reciprocal()


def _number(value: Value) -> float | None:
    if isinstance(value, int | float):
        return None if isinstance(value, bool) else value
    found = re.fullmatch(r"([-+]?) ?(\d+(?:[.,]\d+)?)|\((\d)\)", plain(str(value)))
    return found and (
        -float(found[3]) if found[3] else float(found[1] + found[2].replace(",", "."))
    )


def is_number(value: Value) -> bool:
    return _number(value) is not None or try_judgment(value) is not None


def coding_of(questions: Sequence[Question], answers: Sheets, settings: Settings) -> Coding:
    values = {value for own in answers for value in own.values()}
    numbers = [number for value in values if (number := _number(value)) is not None]
    negative, join = min(numbers, default=0) < 0, questions[0].join
    legend = {int(n): text for n, text in _LEGEND.findall(questions[0].rest)}
    middle = next((n for n, text in legend.items() if strength_in(text) == 1 and n != 1), None)
    if settings.scale == "position" or (settings.scale == "auto" and middle is not None):
        return _places(questions[0], numbers, legend, middle, settings)
    fractions = any((j := try_judgment(value)) and (j.number < 1 or j.triple) for value in values)
    side = (said := _negative_side(questions[0])) or settings.negative_means
    other = "right" if side == "left" else "left"
    if negative or (join == "_" and not fractions and settings.scale == "auto"):
        advice = f". If your survey is the other way round, set negative_means={other}."
        remark = (
            f"The numbers were read as signed: a negative one means that the {side} criterion "
            f"matters more, a positive one the {other}{', as the header says.' if said else advice}"
        )
        usual = Coding("signed", remark, "notice", side == "right")
    else:
        remark = "A number says how many times the criterion named first matters more."
        usual = Coding("ratio", remark)
    if negative or fractions or settings.scale != "auto" or max(numbers, default=1) <= 1:
        return usual
    return _doubted(usual, _places(questions[0], numbers, {}, None, settings), questions, answers)


def _negative_side(question: Question) -> str | None:
    """Where the header says what a sign means."""
    if not (found := _SIGN.search(question.rest)):
        return None
    first = found["side"].casefold() in ("first", "left", "a")
    return "left" if first == (found["sign"].casefold()[0] in "nm-") else "right"


def _places(
    question: Question,
    numbers: list[float],
    legend: dict[int, str],
    middle: int | None,
    settings: Settings,
) -> Coding:
    low, high = min(numbers, default=1), max(numbers, default=1)
    stated = middle is not None or bool(settings.scale_points)
    if middle is not None and len(legend) > 1:
        reach = max(abs(number - middle) for number in legend)
    elif settings.scale_points:
        reach = (settings.scale_points - 1) // 2
    else:
        reach = 8 if (max(high, -low) > 4 if low < 0 else high > 9) else 4
    if middle is None:
        middle = 0 if low < 0 else reach + 1
    said = bare(legend[min(legend)]) if legend and min(legend) < middle else ""
    first, second = (
        bool(re.search(rf"\b({words}|{re.escape(bare(name))})\b", said))
        for words, name in (("first|left", question.a), ("second|right", question.b))
    )
    turned = second if first != second else settings.negative_means == "right"
    strongest = 1 + min(2 * reach, 8)
    remark = (
        f"The answers were read as places from {middle - reach} to {middle + reach}: "
        f"{middle - reach} means that the {'second' if turned else 'first'} criterion matters "
        f"{strongest} times as much, and {middle} that they are equal."
    )
    remark += " If the scale is longer or shorter, set scale_points." * (not stated)
    remark += " If it runs the other way, change negative_means." * (first == second)
    return Coding("position", remark, "notice", turned, middle, reach)


def _doubted(
    usual: Coding, places: Coding, questions: Sequence[Question], answers: Sheets
) -> Coding:
    """No answer favours one of the sides. Ratios may be so, but places on a scale always are."""
    as_usual, as_places = (_discord(answers, coding) for coding in (usual, places))
    familiar = questions[0].join in ("vs", "or", "_")
    if familiar and (as_usual is None or as_places is None):
        return usual
    doubt = (
        "All answers are whole numbers from 1 up. They may say how many times one side matters "
        "more (set scale=ratio), or be places on a scale whose middle means equal (set "
        "scale=position)."
    )
    if familiar and (len(answers) == 1 or (as_usual or 0) < (as_places or 0)):
        return Coding(usual.kind, f"{usual.remark} {doubt}", "warning", usual.turned)
    return Coding(usual.kind, doubt, "error")


def _discord(answers: Sheets, coding: Coding) -> float | None:
    """How far the answers are from agreeing around triangles of criteria, if there are any."""
    errors = []
    for own in answers[:50]:
        logs = {}
        for (a, b), value in own.items():
            try:
                found = try_judgment(value) if coding.kind == "ratio" else coding.read(value)
            except ValueError:
                continue
            if found:
                logs[a, b], logs[b, a] = math.log(found.number), -math.log(found.number)
        for a, b, c in combinations(sorted({name for name, _ in logs})[:12], 3):
            if {(a, b), (b, c), (a, c)} <= logs.keys():
                errors.append(abs(logs[a, b] + logs[b, c] - logs[a, c]))
    return math.fsum(errors) / len(errors) if errors else None
