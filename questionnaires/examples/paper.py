"""The data of the paper's case study (Razi-Kazemi et al., 2013: Tables V and IX, eq. 18)."""

from openpyxl import Workbook

from fahp import DEFAULT_CRITERIA, PAPER_PANEL
from questionnaires.templates import style
from questionnaires.templates.study import Rows, study_template

_NOTE = (
    "This is the breaker-and-a-half substation of Razi-Kazemi, Vakilian, Niayesh and Lehtonen "
    "(2013). The loads, the monitoring costs and the ages within the paper's bands are made up. "
    "The failure rates are the paper's, and far above those of real equipment: do not copy them."
)
_COMPONENTS = (
    ("L1", "line", "N1", "Out1", 18, 0.78),
    ("L2", "line", "In2", "N2", 15, 0.93),
    ("L3", "line", "In3", "N3", 10, 0.88),
    ("L4", "line", "N4", "Out4", 12, 0.86),
    ("Bus1", "bus", None, None, 2.7, 0.2),
    ("Bus2", "bus", None, None, 3.2, 0.18),
    ("CB1", "breaker", "Bus1", "N1", 150, 0.09),
    ("CB2", "breaker", "Bus1", "N2", 176, 0.07),
    ("CB3", "breaker", "N1", "N3", 167, 0.076),
    ("CB4", "breaker", "N2", "N4", 168, 0.034),
    ("CB5", "breaker", "N3", "Bus2", 159, 0.023),
    ("CB6", "breaker", "N4", "Bus2", 146, 0.056),
)
_BREAKERS = (
    ("CB1", "spring", 35, "medium"),
    ("CB2", "hydraulic", 45, "high"),
    ("CB3", "spring", 45, "medium"),
    ("CB4", "hydraulic", 45, "high"),
    ("CB5", "hydraulic", 35, "medium"),
    ("CB6", "pneumatic", 35, "high"),
)
_COMMON = {
    "substation": "Sample",
    "location": "outdoor",
    "switching_current": "line feeder",
    "quenching_medium": "SF6",
    "accessibility": "normal",
    "monitoring_cost": 10000,
}


def study_rows() -> Rows:
    breaker = ("id", "drive_mechanism", "age_yr", "switching_frequency")
    component = ("id", "type", "from", "to", "failure_rate_per_yr", "repair_time_h")
    return {
        "Breakers": [{**_COMMON, **dict(zip(breaker, row, strict=True))} for row in _BREAKERS],
        "Components": [dict(zip(component, row, strict=True)) for row in _COMPONENTS],
        "Sources": [{"id": "G2", "node": "In2"}, {"id": "G3", "node": "In3"}],
        "Loads": [
            {"id": "LP1", "node": "Out1", "load_kw": 1000, "importance": 1},
            {"id": "LP2", "node": "Out4", "load_kw": 1000, "importance": 1},
        ],
    }


def workbooks() -> dict[str, bytes]:
    return {
        "paper-substation.xlsx": study_template(study_rows(), _NOTE),
        "paper-panel.xlsx": _panel(),
    }


def _panel() -> bytes:
    book = Workbook()
    sheet = book.active
    sheet.title = "Panel"
    style.set_widths(sheet, *[21] * 8)
    style.put(sheet, 1, 1, "The paper's combined judgments (eq. 18)", font=style.TITLE)
    style.put(sheet, 2, 1, "Each triple says how many times the row matters more than the column.")
    style.put(sheet, 3, 1, "Name", font=style.BOLD)
    style.put(sheet, 3, 2, PAPER_PANEL.name)
    for i, a in enumerate(DEFAULT_CRITERIA):
        style.put_header(sheet, 5, 2 + i, a.name)
        style.put_header(sheet, 6 + i, 1, a.name)
        for j, b in enumerate(DEFAULT_CRITERIA):
            triple = PAPER_PANEL.judgments.get((a.id, b.id))
            text = "({:g}, {:g}, {:g})".format(*triple) if triple else "1" if i == j else None
            style.put(sheet, 6 + i, 2 + j, text, number_format=style.TEXT, border=style.BOX)
    return style.to_bytes(book)
