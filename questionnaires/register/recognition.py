"""Recognising a register's columns by their values, where the headers mislead or say nothing."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from fahp import DEFAULT_CRITERIA, Criterion
from questionnaires.files.sheet import Sheet
from questionnaires.problems import Diagnostics
from questionnaires.register.dates import is_dated
from questionnaires.register.levels import Levels, is_unknown
from questionnaires.register.retirement import is_yes_or_no
from questionnaires.register.status import is_status, meanings_under, status_named
from questionnaires.tables.columns import FALLBACK_RANK, Column, Header, Match
from questionnaires.tables.records import is_blank
from questionnaires.words import key, listed, nearest, quoted, tidy

# Low, high and normal could describe anything, so these two need a header that fits.
_VAGUE = ("switching_frequency", "accessibility")
_MOST_LEVELS, _MOST_SAMPLED = 12, 300
_CODE = re.compile(r"(?=.*\d)\S*[-_/.]\S*|[^\W\d]*\d{2,}\w*")
_NUMBER, _YEAR = re.compile(r"[-+]?[\d.,' ]+"), re.compile(r"(19|20)\d\d(\.0|-\d\d-\d\d.*)?")
_NO_CRITERION = re.compile(
    "manufact|make|model|serial|descr|volt|kv|rat(ed|ing)|plant|cost|owner|region|categ|class|"
    "abc|critical|priorit|status|work|group|comment|remark|note|health|site|org|object|corros|"
    "last|next|change|herst|eqktx|eqart|functional|bay|town|city|address"
)
_DEFAULT_IDS = {criterion.id for criterion in DEFAULT_CRITERIA}


def by_values(
    columns: Sequence[Column],
    criteria: Sequence[Criterion],
    level_picks: Callable[[str], Mapping[str, str]],
    sheet: Sheet,
    header: Header,
    picks: Mapping[str, str],
    diagnostics: Diagnostics,
) -> Header:
    """`level_picks` gives the meanings that the user has picked for a column's words."""
    levels = {c.id: Levels(c) for c in criteria if c.id in _DEFAULT_IDS and c.id != "age"}
    by_name = {column.name: column for column in columns}
    found = _Recognition(by_name, levels, level_picks, sheet, header, diagnostics)
    for index, match in header.matches.items():
        if key(header.texts[index]) not in picks:
            found.check(index, match)
    found.find_criteria()
    found.find_substation()
    return replace(header, matches=found.matches, doubts=found.doubts())


@dataclass
class _Recognition:
    _columns: Mapping[str, Column]
    _levels: Mapping[str, Levels]
    _picks: Callable[[str], Mapping[str, str]]
    _sheet: Sheet
    _header: Header
    _diagnostics: Diagnostics

    def __post_init__(self) -> None:
        self.matches = dict(self._header.matches)
        self._values = cache(self._count_values)
        self._refuted: dict[int, Column] = {}

    def _count_values(self, index: int) -> Counter[str]:
        """How often each text stands in a column, blanks aside."""
        rows = self._sheet.cells.rows.items()
        cells = Counter(r[index] for n, r in rows if n > self._header.row and index < len(r))
        texts: Counter[str] = Counter()
        for value, count in cells.items():
            if not is_blank(value) and not is_unknown(text := tidy(str(value)[:200])):
                texts[text] += count
        del texts[self._header.texts[index]]
        return texts

    def _share(self, index: int, fits: Callable[[str], object]) -> float:
        """The share of a column's commonest values that fit, by their rows; 0 if it is blank."""
        common = self._values(index).most_common(_MOST_SAMPLED)
        fitting = sum(count for text, count in common if fits(text))
        return fitting / (sum(dict(common).values()) or 1)

    def _unknown(self) -> list[int]:
        return list(replace(self._header, matches=self.matches).unknown)

    def _is_absent(self, name: str) -> bool:
        return name in self._columns and all(m.column.name != name for m in self.matches.values())

    def _could_be_level(self, column: Column, text: str) -> bool:
        meaning = self._levels[column.name].meaning(text)
        return bool(
            (meaning and (meaning.plain or not _CODE.fullmatch(text)))
            or key(text) in self._picks(column.name)
            or nearest(text, column.options, cutoff=0.8)
        )

    def check(self, index: int, match: Match) -> None:
        """Take back a match that the values refute."""
        column = match.column
        if is_status(column):
            picks = meanings_under(self._header.texts[index], self._picks("status"))
            fits = self._share(index, lambda text: status_named(text) or key(text) in picks) > 0
        elif column.name == "retired" and not column.options:
            fits = self._share(index, lambda text: is_dated(text) or is_yes_or_no(text)) >= 0.5
        elif column.name not in self._levels:
            return
        else:
            share = self._share(index, lambda text: self._could_be_level(column, text))
            if match.is_fallback or column.name == "location":
                fits = share >= (0.5 if match.is_fallback else 0.2)
            else:
                # Words that we do not know are errors to settle; a maker's codes are no levels.
                fits = share > 0 or not match.rank or self._share(index, _is_code) < 0.5
        if self._values(index) and not fits:
            del self.matches[index]
            self._refuted[index] = column
        elif match.is_fallback and not fits:
            del self.matches[index]

    def find_criteria(self) -> None:
        for name, levels in self._levels.items():
            if name in _VAGUE or not self._is_absent(name):
                continue

            def is_level(text: str, levels: Levels = levels) -> bool:
                return len(text) > 2 and bool((found := levels.meaning(text)) and found.plain)

            # What insulates a switchboard is not what puts out the arc.
            shares = {
                index: self._share(index, is_level)
                for index in self._unknown()
                if not re.search("insul|busbar", key(self._header.texts[index]))
            }
            best = max(shares, key=shares.__getitem__, default=None)
            if best is not None and shares[best] >= 0.8:
                self._adopt(best, self._columns[name], "By its values")

    def find_substation(self) -> None:
        """A Location that holds the same few names again and again holds the substations."""
        for index in set(self._unknown()) & set(self._refuted):
            values = self._values(index)
            if (
                self._refuted[index].name == "location"
                and self._is_absent("substation")
                and 2 < len(values) + 1 <= values.total()
                and self._share(index, _is_code) < 0.5
                and self._repeats_ids()
            ):
                self._adopt(index, self._columns["substation"], "As it tells like names apart,")

    def _repeats_ids(self) -> bool:
        ids = [(m.rank, i) for i, m in self.matches.items() if m.column.name == "id"]
        return bool(ids) and max(self._values(min(ids)[1]).values(), default=0) > 1

    def _adopt(self, index: int, column: Column, reason: str) -> None:
        self.matches[index] = Match(column, rank=FALLBACK_RANK)
        text = self._header.texts[index]
        self._diagnostics.notice(
            self._sheet.at(self._header.row, index),
            f"{reason} the column {quoted(text)} was read as {column.label}. If it is something "
            f"else, set column.Breakers.{text}=ignore.",
        )

    def doubts(self) -> dict[int, str]:
        found = {index: self._doubt(index) for index in self._unknown()}
        return {index: doubt for index, doubt in found.items() if doubt}

    def _doubt(self, index: int) -> str:
        """Why the user should look at an unknown column; nothing if it is plainly not ours."""
        text, values = self._header.texts[index], self._values(index)
        if not values:
            return ""
        few_words = len(values) <= _MOST_LEVELS and not self._share(index, _has_digit) > 0.5
        if column := self._refuted.get(index):
            if not self._is_absent(column.name) or not (few_words or column.name in _VAGUE):
                return ""
            example = quoted(next(iter(values)))
            what = "year or date" if column.name == "retired" else f"known {column.label.lower()}"
            held = f"It holds {example}, and no {what}."
            return f"{held} If it is, {_pick(text, column.name)}"
        absent = [name for name in self._columns if self._is_absent(name)]
        near = nearest(text, absent, cutoff=0.7)
        wants_numbers = near and self._columns[near].kind == "number"
        if near and (not few_words if wants_numbers else near not in self._levels or few_words):
            return f"Did you mean {quoted(near)}?"
        if _NO_CRITERION.search(key(text)):
            return ""
        if {"age_yr", "commissioned"} <= set(absent) and self._share(index, _YEAR.fullmatch) > 0.5:
            return f"If it is the year of commissioning, {_pick(text, 'commissioned')}"
        lacking = [name for name in absent if self._columns[name].options and name != "status"]
        if few_words and lacking:
            return f"If it is one of {listed(lacking)}, {_pick(text, 'NAME')}"
        return ""


def _pick(header: str, column: str) -> str:
    return f"set column.Breakers.{header}={column}."


def _is_code(text: str) -> bool:
    return bool(_CODE.fullmatch(text)) and not _NUMBER.fullmatch(text)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
