"""Surveys: a question for each pair along one edge, and the respondents along the other."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from questionnaires import limits
from questionnaires.files.sheet import Area, Sheet, Value, address
from questionnaires.judgments import clues
from questionnaires.judgments.candidate import Candidate, Cell
from questionnaires.judgments.cells import Judgment, is_blank, try_judgment
from questionnaires.judgments.finding.blocks import blocks
from questionnaires.judgments.finding.codings import SCALE, coding_of, is_number
from questionnaires.judgments.finding.pair_names import (
    Question,
    names_two,
    questions_in,
    twin_names,
)
from questionnaires.judgments.finding.sentences import Said, read_worded, said_in
from questionnaires.judgments.terms import strength_in
from questionnaires.problems import Problem
from questionnaires.settings import Settings
from questionnaires.words import key, tidy

_NAME_HEADERS = (
    r"(your|full|experts?|respondent|participant)?name",
    r"expert|respondent|participant",
    r"(expert|respondent|participant)(id|no)|email(address)?|username",
)
_NAMELESS = ("anonymous", "anonym", "anonyme", "anon", "unknown", "na")
_SUMMARY = re.compile(r"(geometric)?mean|geomean|average|median|total|sum|aggregated?|combined")
_NO_RESPONDENT = re.compile(
    r"no|nr|id|i|j|weights?|rank|confidence|certainty|reciprocal|inverse|comments?|notes?|count|n"
    r"|log.*|q|question(no|number)?|pair|b(over|vs|to)?a"
)
_SINGLE = re.compile(r"|value|answer|judge?ment|score|rating|ratio|intensity|scale|a(over|vs|to)?b")
_TRIALS = ("Survey Preview", "Survey Test", "Spam")


class _Asked(NamedTuple):
    """`strength` is the place of a second question, on how much more the side named matters."""

    at: int
    question: Question
    strength: int | None = None


def find_surveys(sheet: Sheet, settings: Settings) -> Iterator[Candidate]:
    rows = sheet.cells.rows
    for top in islice(rows, 40):
        texts = _texts(enumerate(rows[top][:2000]))
        found = questions_in(texts)
        lone = len(texts) <= 3 and min(found, default=0)
        if len(found) > 1 or (lone and not names_two(str(sheet.cells.get(top + 1, lone)))):
            lines = [row for row in rows if row > top]
            yield from Survey(sheet, top, found, lines, settings, by_column=False).candidates()
            return
    for column in range(6):
        found = questions_in(_texts((n, sheet.cells.get(n, column)) for n in islice(rows, 2000)))
        if len(found) > 1:
            yield from by_columns(sheet, column, found, settings)
            return


def _texts(values: Iterable[tuple[int, Value]]) -> dict[int, str]:
    return {at: text for at, text in values if isinstance(text, str) and 2 < len(text) < 500}


def by_columns(
    sheet: Sheet, column: int, questions: Mapping[int, Question], settings: Settings
) -> Iterator[Candidate]:
    """The questions end in `column`, and each column after it may be a respondent."""
    width = max(len(sheet.cells.rows[row]) for row in questions)
    lines = range(column + 1, width)
    return Survey(sheet, column, questions, lines, settings, by_column=True).candidates()


def _asks_all(questions: Sequence[Question]) -> bool:
    count = len({name for question in questions for name in question.pair})
    return len({frozenset(question.pair) for question in questions}) == count * (count - 1) // 2


class Survey:
    """A cell is known by its respondent's line and its question's place."""

    def __init__(
        self,
        sheet: Sheet,
        head: int,
        questions: Mapping[int, Question],
        lines: Sequence[int],
        settings: Settings,
        by_column: bool,
    ) -> None:
        self._sheet, self._head, self._by_column = sheet, head, by_column
        self._questions, self._places = questions, list(questions)
        self._lines = list(islice(filter(self._is_answer, lines), 2 * limits.EXPERTS + 1))
        self._asked = self._paired(questions)
        single = [asked for asked in self._asked if asked.strength is None]
        answers = [
            {q.pair: v for at, q, _ in single if not is_blank(v := self._get(line, at))}
            for line in self._lines
            if not self._summary(line)
        ]
        in_words = self._share_naming_sides(single) > 0.5 and any(
            (said := self._said(line, asked)) and said.side
            for line in self._lines[:50]
            for asked in single
        )
        numeric = [asked.question for asked in single if not in_words]
        self._coding = coding_of(numeric, answers, settings) if numeric else None
        row = [] if by_column else sheet.cells.rows[head]
        headers = {at: key(str(text)) for at, text in enumerate(row) if at not in questions}
        self._names = [at for p in _NAME_HEADERS for at, t in headers.items() if re.fullmatch(p, t)]
        self._weights = [at for at, text in headers.items() if text in ("weight", "expertweight")]

    def _cell(self, line: int, at: int) -> Cell:
        return (at, line) if self._by_column else (line, at)

    def _area(self, line: int, places: Sequence[int]) -> Area:
        return Area(*self._cell(line, min(places)), *self._cell(line, max(places)))

    def _get(self, line: int, at: int) -> Value:
        return self._sheet.cells.get(*self._cell(line, at))

    def _header(self, line: int) -> str:
        """What stands above a column."""
        above = (self._get(line, self._places[0] - n) for n in (1, 2, 3))
        value = next((value for value in above if value != ""), "")
        return f"Expert {value:g}" if isinstance(value, float) else tidy(str(value))[:100]

    def _is_answer(self, line: int) -> bool:
        """Not a blank line, a second header, or a column of remarks."""
        values = [v for at in self._places if not is_blank(v := self._get(line, at))]
        if all(isinstance(v, str) and (v.startswith("{") or names_two(v)) for v in values):
            return False
        if not self._by_column:
            numbering = all(str(v).removesuffix(".0") == str(n) for n, v in enumerate(values, 1))
            return not (numbering and _NO_RESPONDENT.fullmatch(key(self._first(line))))
        header, asked = self._header(line), (_Asked(*own) for own in self._questions.items())
        judged = sum(bool(self._said(line, a) or is_number(self._get(line, a.at))) for a in asked)
        plain = clues.expert_in(header) or judged > len(values) / 3
        return bool(plain) and not (
            _NO_RESPONDENT.fullmatch(key(header)) or clues.is_statistic(header)
        )

    def _summary(self, line: int) -> str:
        if self._by_column:
            return header if clues.is_summary(header := self._header(line)) else ""
        first, alike = self._first(line), len({self._get(line, at) for at in self._places}) == 1
        # N may be an initial, unless it counts the same for every question.
        statistic = clues.is_statistic(first) and (alike or len(key(first)) > 1)
        return first if statistic or _SUMMARY.fullmatch(key(first)) else ""

    def _first(self, row: int) -> str:
        return str(next(value for value in self._sheet.cells.rows[row] if not is_blank(value)))

    def _said(self, line: int, asked: _Asked) -> Said | None:
        return said_in(self._get(line, asked.at), *asked.question[:2])

    def _share_naming_sides(self, among: Sequence[_Asked]) -> float:
        cells = [
            (n, a) for n in self._lines[:50] for a in among if not is_blank(self._get(n, a.at))
        ]
        named = sum(
            bool(self._said(n, a)) and not try_judgment(self._get(n, a.at)) for n, a in cells
        )
        return named / (len(cells) or 1)

    def _paired(self, questions: Mapping[int, Question]) -> list[_Asked]:
        """Two questions on each pair may ask for the side, and for the strength."""
        places: dict[tuple[str, str], list[_Asked]] = {}
        for at, question in questions.items():
            places.setdefault(question.pair, []).append(_Asked(at, question))
        # A form keeps the column of a question that was deleted and asked anew.
        for own in (own for own in places.values() if len(own) > 2):
            own[:] = [a for a in own if any(self._get(n, a.at) != "" for n in self._lines)] or own
        if all(len(own) % 2 == 0 for own in places.values()):
            halves = [[a for own in places.values() for a in own[n::2]] for n in (0, 1)]
            sides, strengths = sorted(halves, key=lambda half: -self._share_naming_sides(half))
            if self._share_naming_sides(sides) > 0.3 > self._share_naming_sides(strengths) / 2:
                return sorted(
                    s._replace(strength=h.at) for s, h in zip(sides, strengths, strict=True)
                )
        single = [_Asked(at, question) for at, question in questions.items()]
        # The second question may be just "By how much?".
        if self._share_naming_sides(single) > 0.3 and all(
            self._gives_strengths(at + 1) and at + 1 not in questions for at in questions
        ):
            return [asked._replace(strength=asked.at + 1) for asked in single]
        return single

    def _gives_strengths(self, at: int) -> bool:
        values = [v for line in self._lines[:50] if not is_blank(v := self._get(line, at))]
        sized = sum(bool(try_judgment(v) or strength_in(str(v))) for v in values)
        return not is_blank(self._get(self._head, at)) and sized >= len(values) / 2

    def candidates(self) -> Iterator[Candidate]:
        questions = [asked.question for asked in self._asked]
        parts = blocks([q.pair for q in questions], [q.rest for q in questions])
        # Misread names fall apart into groups that are none.
        if twin_names(dict.fromkeys(name for q in questions for name in q[:2])) and not all(
            _asks_all([questions[n] for n in part]) for part in parts
        ):
            parts = [list(range(len(questions)))]
        for line in self._lines:
            for part in parts:
                yield self._candidate(line, [self._asked[n] for n in part])

    def _candidate(self, line: int, part: list[_Asked]) -> Candidate:
        places = [at for asked in part for at in (asked.at, asked.strength) if at is not None]
        places += self._names * (part[0] is self._asked[0])
        way = "column" if self._by_column else "row"
        table = Candidate(self._sheet, self._area(line, places), f"survey {way}")
        table.line = f"column {address(0, line)[:-1]}" if self._by_column else f"row {line + 1}"
        table.asked = {frozenset(asked.question.pair) for asked in part}
        table.titles = list(filter(None, (self._summary(line), part[0].question.rest)))
        table.frame = [self._area(self._head, places)]
        self._sign(table, line)
        row = () if self._by_column else self._sheet.cells.rows[line][: self._places[0]]
        table.titles[:0] = ["Example"] * any(value in _TRIALS for value in row)
        for asked in part:
            header = self._cell(self._head, asked.at)
            a, b = (table.criterion(label, *header) for label in asked.question[:2])
            if judgment := self._judgment(table, line, asked):
                table.answer(a, b, judgment, *self._cell(line, asked.strength or asked.at))
        if coding := self._coding:
            table.assumptions.append(coding.remark)
            place = self._sheet.at(*self._cell(self._head, self._places[0]))
            if coding.severity:
                choice = SCALE if coding.severity != "notice" else None
                table.problems.append(Problem(*place, coding.remark, coding.severity, choice))
        return table

    def _sign(self, table: Candidate, line: int) -> None:
        if self._by_column:
            header = self._header(line)
            table.titles.insert(0, header)
            table.frame.append(Area(max(self._places[0] - 1, 0), 0, self._places[-1], self._head))
            table.frame.append(Area(max(self._places[0] - 1, 0), line, self._places[0], line))
            name = header if clues.bound_in(header) is None else clues.without_bound(header)
            name = clues.expert_in(name) or name
            table.name = "" if _SINGLE.fullmatch(key(name)) or clues.is_summary(name) else name
            return
        names = (self._get(line, at) for at in self._names)
        if given := [n for n in names if not is_blank(n) and key(str(n)) not in _NAMELESS]:
            name = f"Expert {given[0]:g}" if isinstance(given[0], int | float) else str(given[0])
            table.name = tidy(name)[:100] * (not self._summary(line))
        for at in self._weights[:1]:
            table.read_weight(self._get(line, at), line, at)

    def _judgment(self, table: Candidate, line: int, asked: _Asked) -> Judgment | None:
        value, cell, coding = self._get(line, asked.at), self._cell(line, asked.at), self._coding
        try:
            if asked.strength is not None or not coding:
                how = "" if asked.strength is None else self._get(line, asked.strength)
                header = self._cell(self._head, self._places[0])
                return read_worded(table, asked.question, value, how, header)
            if coding.severity == "error":
                return None if is_blank(value) else Judgment(1.0)
            if coding.kind == "ratio":
                found = table.read(cell)
                return found.reciprocal() if found and asked.question.asks_for_less else found
            return None if is_blank(value) else coding.read(value)
        except ValueError as error:
            table.error(*cell, str(error))
            return None
