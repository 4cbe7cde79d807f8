"""Settings of how files are read."""

from collections.abc import Mapping
from dataclasses import dataclass

from questionnaires.settings.spec import LIST, TEXT, choice, family, number, setting, whole


@dataclass(frozen=True)
class FileSettings:
    negative_means: str = setting(
        "Side that a negative answer favours",
        "In a survey, the criterion that a negative number or a low place on a scale favours.",
        choice("left", "right"),
    )
    scale: str = setting(
        "Scale of a survey",
        "A survey's answers are places on a scale whose middle means equal, or ratios.",
        choice("auto", "position", "ratio"),
    )
    scale_points: int | None = setting(
        "Places on that scale",
        "The places on that scale. Blank: 9, or 17 if an answer is higher.",
        whole(None, 3, 201),
    )
    criteria: str = setting(
        "Only these criteria", "A;B;C reads only the questionnaire tables that compare these.", LIST
    )
    disagreeing_cells: str = setting(
        "Mirrored cells that disagree",
        "The triangle of a matrix that counts where mirrored cells disagree.",
        choice("refuse", "upper", "lower"),
    )
    medium_operations_per_yr: float = setting(
        "Medium switching from (per yr)",
        "Switching frequency is medium from this many operations a year.",
        number(10.0, 0, 1e6),
    )
    high_operations_per_yr: float = setting(
        "High switching from (per yr)",
        "Switching frequency is high from this many operations a year.",
        number(100.0, 0, 1e6),
    )
    unknown_levels: str = setting(
        "Levels that are not known",
        "blank reads a level that is not known as a blank, with one warning for each word.",
        choice("refuse", "blank"),
    )
    decimal_mark: str = setting(
        "Decimal mark",
        "How to read text such as 1,234 when the other numbers do not tell.",
        choice("auto", "point", "comma"),
    )
    encoding: str = setting(
        "Code page of CSV files",
        "The code page of CSV files that are not Unicode, such as cp1250.",
        TEXT,
    )
    sheet: Mapping[str, str] = family("sheet.NAME=Breakers reads a sheet under another name.")
    column: Mapping[str, str] = family(
        "column.SHEET.HEADER=age_yr reads a column under another header; =ignore skips it."
    )
    level: Mapping[str, str] = family(
        "level.COLUMN.TEXT=SF6 reads a text as that level or type; =unknown as a blank level."
    )
    criterion: Mapping[str, str] = family(
        "criterion.TEXT=age reads a questionnaire's criterion under another name; =ignore skips it."
    )
    table: Mapping[str, str] = family(
        "table.SHEET!CELL=NAME says whose questionnaire table starts there; =ignore skips it. "
        "table.[FILE]SHEET!CELL is for one file only."
    )
    group: Mapping[str, str] = family(
        "group.CRITERION=PARENT puts the tables that compare a criterion under another; =ignore "
        "skips them."
    )
