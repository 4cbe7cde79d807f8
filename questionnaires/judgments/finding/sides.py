"""Which criterion of a pair matters more, however a list of pairs says it."""

from collections.abc import Mapping, Sequence

from questionnaires.files.sheet import Sheet, Value, address, broken
from questionnaires.judgments.candidate import Candidate, identity
from questionnaires.judgments.cells import Judgment, is_blank, try_judgment
from questionnaires.words import quoted

_LEFT, _RIGHT = ("a", "left", "first", "criteriona"), ("b", "right", "second", "criterionb")
_EQUAL = (
    "",
    "both",
    "neither",
    "same",
    "ab",
    "equal",
    "equally",
    "bothequally",
    "equallyimportant",
)
_NO_TICK = ("", "-", "0", "0.0", "no", "false", "☐")
_HOW = "If a column names the side, head it 'More important' or 'Less important'."


class Sides:
    """`columns` has the place of each role that the header in the row `top` names."""

    def __init__(
        self, sheet: Sheet, columns: Mapping[str, int], top: int, rows: Sequence[int]
    ) -> None:
        self._sheet, self._columns, self._top = sheet, columns, top
        roles = ("lower", "middle", "upper") if "middle" in columns else ("intensity",)
        self.how = [columns[role] for role in roles]
        """The columns that say by how much."""
        self._ticks = "tick_a" in columns and "tick_b" in columns
        self._column = columns.get("side", columns.get("loser"))
        self._turn = -1 if "loser" in columns and "side" not in columns else 1
        self._guessed = self._column is None and not self._ticks
        if self._guessed:
            self._column = self._by_content(rows[:40])
        header = "" if self._column is None else sheet.cells.get(top, self._column)
        # Without such a header, a number where the side belongs is more likely an intensity.
        self._numbered = "1" in str(header) and "2" in str(header)

    def _by_content(self, rows: Sequence[int]) -> int | None:
        """A column under any header in which most rows name one of their own two criteria."""
        get, columns = self._sheet.cells.get, self._columns
        answered = [row for row in rows if not is_blank(get(row, self.how[0]))]
        pairs = [
            (identity(str(get(row, columns["a"]))), identity(str(get(row, columns["b"]))))
            for row in answered
        ]
        for column in range(max(columns.values()) + 4):
            values = (get(row, column) for row in answered)
            named = sum(bool(v != "" and _side(v, p)) for v, p in zip(values, pairs, strict=True))
            if column not in columns.values() and named > len(answered) / 3:
                return column
        return None

    def explain(self, table: Candidate) -> None:
        """State whatever about the direction of the answers was not plain from the headers."""
        if self._column is not None and self._guessed:
            header = self._sheet.cells.get(self._top, self._column)
            message = (
                f"The column {quoted(header)} ({address(self._top, self._column)}) was taken to "
                "name the criterion that matters more. If not, head it 'Less important'."
            )
            table.problems.append(table.problem(message, "warning"))
        elif self._guessed:
            message = "A value says how many times the first criterion matters more."
            numbers = [entry.judgment.number for entry in table.entries]
            if len(self.how) == 1 and len(numbers) > 2 and min(numbers) >= 1 < max(numbers):
                doubt = f"{message} No answer favours the second, which is unusual. {_HOW}"
                table.problems.append(table.problem(doubt, "warning"))
        else:
            return
        table.assumptions.append(message)

    def judgment(self, table: Candidate, row: int, pair: tuple[str, str]) -> Judgment | None:
        """The row's answer, as the first criterion over the second."""
        get, how = self._sheet.cells.get, self.how[0]
        judgment = table.read(*((row, column) for column in self.how))
        if self._column is not None:
            column, value = self._column, get(row, self._column)
            if self._numbered:
                value = {"1": "A", "2": "B"}.get(str(value).strip().removesuffix(".0"), value)
        elif self._ticks:
            column, value = self._columns["tick_a"], self._ticked(row)
        else:
            return judgment
        side = _side(value, pair)
        names = " or ".join(quoted(table.labels[name][0]) for name in pair)
        if fault := broken(value):
            table.error(row, column, fault.message)
        elif side is None:
            table.error(row, column, f"{quoted(value)} names neither side. Choose {names}.")
        elif judgment is None:
            if side == 0 and not is_blank(value):
                return Judgment(1.0)
            if side and is_blank(get(row, how)):
                message = f"{quoted(value)} matters more, but by how much? Choose 1 to 9."
                table.error(row, how, message)
        elif side == 0 and judgment.number != 1:
            message = f"The answer {quoted(get(row, how))} needs the side that matters more."
            table.error(row, column, f"{message} Choose {names}, or answer 1 for equal.")
        elif judgment.triple and judgment.number < 1 and side * self._turn < 0:
            return judgment  # The triple is the first over the second already.
        elif judgment.number < 1:
            message = "With a side named, the intensity runs from 1 to 9. Correct it."
            table.error(row, how, message)
        else:
            return judgment.reciprocal() if side * self._turn < 0 else judgment
        return None

    def _ticked(self, row: int) -> Value:
        """The two columns of ticks as one side. Two ticks, like none, name no side."""
        ticks = {s: self._sheet.cells.get(row, self._columns[f"tick_{s}"]) for s in "ab"}
        sides = [s for s, v in ticks.items() if str(v).strip().lower() not in _NO_TICK]
        faults = [value for value in ticks.values() if broken(value)]
        return faults[0] if faults else sides[0].upper() if len(sides) == 1 else ""


def _side(value: Value, pair: tuple[str, str]) -> int | None:
    """1 for the first criterion, -1 for the second, 0 for neither."""
    if not isinstance(value, str):
        return None
    if is_blank(value):
        return 0
    if (name := identity(value[:300])) in pair and name:
        return 1 if name == pair[0] else -1
    if name in _LEFT + _RIGHT:
        return 1 if name in _LEFT else -1
    term = try_judgment(value)
    equal = (name in _EQUAL and not set(value) & set("<>?")) or (
        term and term.number == 1 and name != "1"
    )
    return 0 if equal else None
