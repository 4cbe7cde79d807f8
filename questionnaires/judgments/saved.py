"""The sheet in which a study's workbook carries its panel. Nothing on it needs deciding."""

from collections.abc import Iterable, Iterator

from fahp.hierarchy import TOP
from questionnaires.book import SAVED_ANSWERS
from questionnaires.files.sheet import Area, Sheet
from questionnaires.judgments.candidate import Candidate, identity
from questionnaires.judgments.deciding import Decided, Person
from questionnaires.problems import Diagnostics
from questionnaires.tables.columns import Column, Table
from questionnaires.tables.headers import settle_header
from questionnaires.tables.records import Records
from questionnaires.words import key

_CORNERS = ("lower", "middle", "upper")
SAVED = Table(
    SAVED_ANSWERS,
    "The experts' answers, as they were read. They count where no questionnaire is given.",
    (
        Column("expert", "Expert", "text", "Whose answer it is.", required=True),
        Column("weight", "Weight", "number", "How much the expert counts.", blank="1"),
        Column("within", "Within", "text", "The group of the two criteria.", blank="none"),
        Column("a", "Criterion A", "text", "One criterion.", required=True),
        Column("b", "Criterion B", "text", "The other.", required=True),
        *(
            Column(name, name.title(), "raw", f"The {name} value of A over B.", required=True)
            for name in _CORNERS
        ),
    ),
)


def saved_among(sheets: Iterable[Sheet]) -> Iterator[Sheet]:
    return (sheet for sheet in sheets if key(sheet.name) == key(SAVED_ANSWERS))


def read_saved(sheet: Sheet, diagnostics: Diagnostics) -> Decided | None:
    header = settle_header(sheet, SAVED, {}, diagnostics) if sheet.cells.rows else None
    if not header or SAVED.lacking(header):
        return None
    records = Records(sheet, SAVED, header, lambda family, within: {}, diagnostics)
    at = {match.column.name: index for index, match in header.matches.items()}
    people: dict[str, Person] = {}
    tables: dict[tuple[str, str], Candidate] = {}
    for row, name, weight, within, a, b in records.rows("expert", "weight", "within", "a", "b"):
        if not (name and a and b):
            continue
        number, parent = records.numbers[row], identity(within) if within else TOP
        if (name, parent) not in tables:
            area = Area(number, min(header.matches), number, max(header.matches))
            tables[name, parent] = Candidate(sheet, area, "saved answers", name, weight=weight)
            tables[name, parent].frame = [area._replace(top=header.row, bottom=header.row)]
            people.setdefault(name, Person([], name, name)).tables.append(tables[name, parent])
        table = tables[name, parent]
        table.area = table.area._replace(bottom=number)
        first, second = table.criterion(a, number, at["a"]), table.criterion(b, number, at["b"])
        if judgment := table.read(*((number, at[corner]) for corner in _CORNERS)):
            table.answer(first, second, judgment, number, at["middle"])
    return Decided([*people.values()], {table: parent for (_, parent), table in tables.items()})
