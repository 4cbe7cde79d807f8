"""Exports of survey tools: a row per expert, and a column per pair."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from fahp import unconnected_groups
from questionnaires import limits
from questionnaires.files.sheet import Area, Sheet, Value, broken
from questionnaires.judgments.cells import Judgment, is_blank, try_judgment
from questionnaires.judgments.response import Response, identity, is_label
from questionnaires.numbers import plain
from questionnaires.problems import Problem
from questionnaires.settings import Settings
from questionnaires.words import key, quoted, tidy

Pairs = dict[int, tuple[str, str]]
_VERSUS = re.compile(
    r"\s+(?:vs\.?|versus|v\.?|against|compared (?:to|with)|or|/)\s+|[_.]vs[_.]", re.I
)
_NOT_A_CRITERION = re.compile(r"time|date|id|name|at|comments?|stamp|email|address")
_NAME_HEADERS = (
    r"(your|full|experts?|respondent|participant)?name",
    r"expert|respondent|participant",
    r"(expert|respondent|participant)(id|no)|email(address)?|username",
)
_NAMELESS = ("anonymous", "anonym", "anonyme", "anon", "unknown", "na")
_SUMMARY = re.compile(r"(geometric)?mean|geomean|average|median|total|sum|aggregated?|combined")


def find_surveys(sheet: Sheet, settings: Settings) -> Iterator[Response]:
    for top in islice(sheet.cells.rows, 40):
        if found := _pairs(sheet.cells.rows[top]):
            yield from _Survey(sheet, top, *found, settings).responses()
            return


def _pairs(header: list[Value]) -> tuple[Pairs, bool] | None:
    """The two criteria of each column, and whether the headers are of the form A_B."""
    texts = {
        i: tidy(v) for i, v in enumerate(header[:2000]) if isinstance(v, str) and 2 < len(v) < 500
    }
    worded: Pairs = {}
    for column, text in texts.items():
        # Tools wrap the pair in a question, as in "Q3. Which matters more? [Age vs Location]".
        inner = re.search(r"\[([^\[\]]*)\]\s*$", text)
        text = re.sub(r"^(.*[?:]\s+(-\s+)?|Q?\d+[.):]\s*)", "", inner[1] if inner else text)
        if len(parts := _VERSUS.split(text.rstrip("?"))) == 2 and all(map(is_label, parts)):
            worded[column] = parts[0], parts[1]
    if len(worded) > 1 or any(
        " vs" in texts[column].lower()
        for column in worded
        if len(texts) <= 3 and len(header) > 1 and column
    ):
        # A lone "or" in a question about something else shares no criterion with the rest.
        uses = Counter(identity(name) for pair in worded.values() for name in pair)
        kept = {
            c: p
            for c, p in worded.items()
            if "vs" in texts[c].lower() or max(uses[identity(n)] for n in p) > 1
        }
        return (kept, False) if kept else None
    # A criterion's own name may hold underscores; the right split gives two names that recur.
    splits = {
        column: [
            (text[:i], text[i + 1 :])
            for i, c in enumerate(text[:100])
            if c == "_" and 0 < i < len(text) - 1
        ]
        for column, text in texts.items()
    }
    uses = Counter(
        name for options in splits.values() for name in {key(n) for pair in options for n in pair}
    )
    joined: Pairs = {}
    for column, options in splits.items():
        best = max(options, key=lambda pair: min(uses[key(name)] for name in pair), default=None)
        if best and all(
            uses[key(name)] > 1 and is_label(name) and not _NOT_A_CRITERION.fullmatch(key(name))
            for name in best
        ):
            joined[column] = best
    names = sorted({identity(name) for pair in joined.values() for name in pair})
    if len(joined) < 3 or len(names) > 3 * limits.CRITERIA:
        return None
    main = max(
        unconnected_groups(names, [(identity(a), identity(b)) for a, b in joined.values()]), key=len
    )
    return {column: pair for column, pair in joined.items() if identity(pair[0]) in main}, True


class _Survey:
    def __init__(
        self, sheet: Sheet, top: int, pairs: Pairs, joined: bool, settings: Settings
    ) -> None:
        self._sheet, self._top, self._pairs = sheet, top, pairs
        self._left_is_negative = settings.negative_means == "left"
        headers = {i: key(str(v)) for i, v in enumerate(sheet.cells.rows[top]) if i not in pairs}
        self._name_columns = [
            i for p in _NAME_HEADERS for i, text in headers.items() if re.fullmatch(p, text)
        ]
        self._weight = next(
            (i for i, text in headers.items() if text in ("weight", "expertweight")), None
        )
        self._rows = list(
            islice(
                (r for r in sheet.cells.rows if r > top and self._is_answer(r)),
                2 * limits.EXPERTS + 1,
            )
        )
        values = {sheet.cells.get(row, column) for row in self._rows for column in pairs}
        judged = [judgment for value in values if (judgment := try_judgment(value))]
        fractions = any(judgment.number < 1 or judgment.triple for judgment in judged)
        self._signed = any(map(_is_negative, values)) or (joined and not fractions)

    def _is_answer(self, row: int) -> bool:
        """Not a blank row, a second header, or a row of means."""
        values = [self._sheet.cells.get(row, column) for column in self._pairs]
        if all(map(is_blank, values)):
            return False
        if all(
            isinstance(v, str) and (v.startswith("{") or _VERSUS.search(v[:500])) for v in values
        ):
            return False
        first = next(value for value in self._sheet.cells.rows[row] if not is_blank(value))
        return not _SUMMARY.fullmatch(key(str(first)))

    def responses(self) -> Iterator[Response]:
        sheet, get = self._sheet, self._sheet.cells.get
        for row in self._rows:
            area = Area(row, min([*self._pairs, *self._name_columns]), row, max(self._pairs))
            response = Response(sheet, area, "survey row", header_row=self._top)
            names = (get(row, column) for column in self._name_columns)
            if given := [n for n in names if not is_blank(n) and key(str(n)) not in _NAMELESS]:
                name = f"Expert {given[0]:g}" if isinstance(given[0], int | float) else given[0]
                response.name = tidy(str(name))[:100]
            if self._weight is not None:
                response.read_weight(get(row, self._weight), row, self._weight)
            self._state_direction(response)
            for column, labels in self._pairs.items():
                a, b = (response.criterion(label, self._top, column) for label in labels)
                if judgment := self._judgment(response, row, column):
                    response.answer(a, b, judgment, row, column)
            yield response.close()

    def _state_direction(self, response: Response) -> None:
        if not self._signed:
            response.assumptions.append(
                "A number says how many times the criterion named first matters more."
            )
            return
        side, other = ("left", "right") if self._left_is_negative else ("right", "left")
        message = (
            f"The numbers were read as signed: a negative one means that the {side} "
            "criterion matters "
            f"more, a positive one the {other}. If your survey is the other way round, set "
            f"negative_means={other}."
        )
        response.assumptions.append(message)
        response.problems.append(
            Problem(*self._sheet.at(self._top, min(self._pairs)), message, "notice")
        )

    def _judgment(self, response: Response, row: int, column: int) -> Judgment | None:
        if not self._signed:
            return response.read(row, column)
        value = self._sheet.cells.get(row, column)
        if is_blank(value):
            return None
        judgment = try_judgment(_unsigned(value))
        if not judgment or judgment.triple or not 1 <= judgment.number <= 9:
            fault = broken(value)
            advice = "This survey has signed numbers: enter -9 to -2, 1 for equal, or 2 to 9."
            response.error(
                row,
                column,
                fault.message if fault else f"{quoted(value)} is off the scale. {advice}",
            )
            return None
        return judgment if _is_negative(value) == self._left_is_negative else judgment.reciprocal()


def _is_negative(value: Value) -> bool:
    return (
        value < 0
        if isinstance(value, int | float)
        else bool(re.fullmatch(r"-\s*\d.*|\(\d\)", plain(str(value))))
    )


def _unsigned(value: Value) -> Value:
    if isinstance(value, str):
        return plain(value).lstrip("-+(").rstrip(")")
    return abs(value) if isinstance(value, int | float) and not isinstance(value, bool) else value
