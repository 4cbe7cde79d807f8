"""The one form that every file format is read into: a sheet of cells at their true addresses."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from functools import cached_property
from itertools import product
from typing import NamedTuple

from questionnaires import limits
from questionnaires.problems import InputError, Place


@dataclass(frozen=True)
class Broken:
    """A cell that has no value to give: a spreadsheet error, or a formula never calculated."""

    message: str

    @classmethod
    def error(cls, code: str) -> "Broken":
        return cls(f"The cell shows the error {code}. Mend its formula or type the value.")


Value = str | float | bool | date | time | timedelta | Broken
"""A blank cell is the empty string."""


_ERROR = re.compile(r"#[^\W\d][^\s!?]*[!?]|#(N/A|NV|N/D|N/B)|Err:\d{3}|#{3,}")


def broken(value: Value) -> Broken | None:
    """The fault of a cell, also where it was pasted or exported as text."""
    if isinstance(value, str) and _ERROR.fullmatch(value.strip()):
        return Broken.error(value.strip())
    return value if isinstance(value, Broken) else None


class Area(NamedTuple):
    """Rows and columns count from 0, and the last of each is inside."""

    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        return f"{address(self.top, self.left)}:{address(self.bottom, self.right)}"

    def cells(self) -> Iterable[tuple[int, int]]:
        return product(range(self.top, self.bottom + 1), range(self.left, self.right + 1))

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right


@dataclass
class Cells:
    """`rows` holds only the rows that have a value, in order.

    `suffixes` has the text that a cell's number format adds to it, such as a unit. `dotted` are the
    dates that are shown like 01.02, and so may have been typed as decimals.
    """

    rows: dict[int, list[Value]]
    merged: list[Area] = field(default_factory=list)
    separator: str | None = None
    suffixes: dict[tuple[int, int], str] = field(default_factory=dict)
    dotted: set[tuple[int, int]] = field(default_factory=set)

    @classmethod
    def gather(cls, rows: Iterable[tuple[int, list[Value]]], place: Place) -> "Cells":
        kept: dict[int, list[Value]] = {}
        count = 0
        for number, row in rows:
            if row.count("") < len(row):
                kept[number] = row
                count += len(row)
                if len(kept) > limits.ROWS + 100 or count > limits.CELLS:
                    raise too_large(place)
        return cls(kept)

    def get(self, row: int, column: int) -> Value:
        values = self.rows.get(row, ())
        return values[column] if 0 <= column < len(values) else ""

    def put(self, row: int, column: int, value: Value) -> None:
        values = self.rows.setdefault(row, [])
        values.extend([""] * (column + 1 - len(values)))
        values[column] = value


@dataclass(eq=False)
class Sheet:
    """Its cells are read on first use, which can raise InputError."""

    file: str
    name: str
    load: Callable[[], Cells]
    hidden: bool = False

    @cached_property
    def cells(self) -> Cells:
        return self.load()

    @property
    def place(self) -> Place:
        return Place(self.file, self.name)

    def at(self, row: int, column: int) -> Place:
        return Place(self.file, self.name, address(row, column))


def too_large(place: Place) -> InputError:
    fault = f"The sheet has more than {limits.ROWS:,} rows or {limits.CELLS:,} cells."
    advice = "Remove the rows and columns that the study does not need, or split it."
    return InputError.at(place, f"{fault} {advice}")


def protected(place: Place) -> InputError:
    how = "in Excel: File, Info, Protect Workbook, Encrypt with Password"
    return InputError.at(
        place, f"The file is protected by a password. Save a copy without it ({how})."
    )


def address(row: int, column: int) -> str:
    letters = ""
    column += 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


def position(cell: str) -> tuple[int, int]:
    """Row and column of an address such as D5 or $D$5."""
    match = re.fullmatch(r"\$?([A-Z]{1,3})\$?(\d{1,7})", cell.upper())
    if not match:
        raise ValueError(f"{cell} is not a cell address.")
    column = 0
    for letter in match[1]:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(match[2]) - 1, column - 1
