"""A unit is converted or refused, and never dropped. The factors are worked out by hand."""

import pytest

from questionnaires import InputFile
from questionnaires.problems import Diagnostics
from questionnaires.study import read_study
from service.decision import cut_sets, feeder, plan, rank
from tests.support import csv_files, problems_of, xlsx_file

SAVING = 0.003 * 10 * 0.961 * 1000 * 10
PLAIN = {
    "rate": ("failure_rate_per_yr", 0.003),
    "repair": ("repair_time_h", 10),
    "load": ("load_kw", 1000),
    "price": ("cost_per_kwh", 10),
    "cost": ("monitoring_cost", 6000),
    "customers": ("customers", 2000),
    "stuck": ("stuck_probability", 0.002),
}


def errors_of(function, *arguments):
    return [problem for problem in problems_of(function, *arguments) if problem.severity == "error"]


def study(**changed):
    """Q supplies one load, and is called on by the line beyond it."""
    (rate, repair, load, price, cost, customers, stuck), values = zip(
        *(PLAIN | changed).values(), strict=True
    )
    return {
        "Breakers": [["id", cost], ["Q", values[4]]],
        "Components": [
            ["id", "type", "from", "to", rate, repair, stuck],
            ["Q", "breaker", "G", "L", *values[:2], values[6]],
        ],
        "Loads": [["id", "node", load, price, customers], ["L", "L", *values[2:4], values[5]]],
        "Sources": [["id", "node"], ["G", "G"]],
    }


def figures(files):
    [breaker] = read_study(files, {}, Diagnostics()).network.components
    [first], bought = rank(files).breakers, plan(files, settings={"budget": 1e6})
    minutes = first.customer_minutes_saved_per_yr
    return first.saving_per_yr, bought.cost, minutes, breaker.stuck_probability


RIGHT = pytest.approx((SAVING, 6000, 0.003 * 10 * 0.961 * 60 * 2000, 0.002))


@pytest.mark.parametrize(
    ("what", "header", "value"),
    [
        ("price", "VOLL (¢/kWh)", 1000),
        ("price", "VOLL (c/kWh)", 1000),
        ("price", "VOLL p/kWh", 1000),
        ("price", "Cost (c€/kWh)", 1000),
        ("price", "VOLL (k€/MWh)", 10),
        ("price", "VOLL [DKK/MWh]", 10_000),
        ("price", "cost_per_kwh", "1000 ¢/kWh"),
        ("rate", "Failure rate (‰/yr)", 3),
        ("rate", "Failure rate (per mille per year)", 3),
        ("rate", "Failure rate (per 100 years)", 0.3),
        ("rate", "Failure rate (1/100 a)", 0.3),
        ("rate", "Failures per 1,000 breaker-years", 3),
        ("rate", "Failure rate (×10⁻³/yr)", 3),
        ("rate", "Failure rate (10^-3 yr^-1)", 3),
        ("rate", "Failure rate (% p.a.)", 0.3),
        ("rate", "Failure rate (per million hours)", 0.003 / 8760 * 1e6),
        ("rate", "Failure rate (per month)", 0.00025),
        ("rate", "Failure rate per year (%)", 0.3),
        ("rate", "failure_rate_per_yr (‰)", 3),
        ("rate", "Failure rate (1/yr x 10^-3)", 3),
        ("rate", "Failure rate (per year, % of breakers)", 0.3),
        ("rate", "Failure rate (per year per 1000 breakers)", 3),
        ("rate", "Failure rate (yr-1)", 0.003),
        ("rate", "Failure rate (λ)", 0.003),
        ("rate", "failure_rate_per_yr", "0.3 per 100 years"),
        ("price", "VOLL (£/MWh) ('000)", 10),
        ("price", "VOLL ($/MWh in thousands)", 10),
        ("price", "VOLL per MWh (kEUR)", 10),
        ("price", "VOLL (2023 $/MWh)", 10_000),
        ("price", "VOLL (GBp/kWh)", 1000),
        ("cost", "Monitoring cost (tkr)", 6),
        ("cost", "Monitoring cost (2024 USD)", 6000),
        ("cost", "Monitoring cost (EUR, excl. VAT)", 6000),
        ("cost", "Monitoring cost (AU$)", 6000),
        ("customers", "Customers (No.)", 2000),
        ("customers", "Customers (#)", 2000),
        ("repair", "Repair time (avg)", 10),
        ("repair", "Repair time (weeks)", 10 / 168),
        ("load", "Load (GW)", 0.001),
        ("cost", "Monitoring cost (k€)", 6),
        ("cost", "Monitoring cost (£'000s)", 6),
        ("cost", "Monitoring cost (thousands of USD)", 6),
        ("cost", "Monitoring cost (TEUR)", 6),
        ("cost", "Monitoring cost ($M)", 0.006),
        ("cost", "Monitoring cost (Rs lakh)", 0.06),
        ("cost", "Monitoring cost x 1000", 6),
        ("cost", "Monitoring cost (¢)", 600_000),
        ("cost", "monitoring_cost", "6k"),
        ("customers", "Customers (000s)", 2),
        ("stuck", "Stuck probability (‰)", 2),
        ("stuck", "Stuck probability (per 1000 operations)", 2),
        ("stuck", "Stuck probability (ppm)", 2000),
        ("stuck", "stuck_probability", "2 ‰"),
    ],
)
def test_a_unit_is_converted(what, header, value):
    assert figures(csv_files(study(**{what: (header, value)}))) == RIGHT


@pytest.mark.parametrize(
    ("what", "header"),
    [
        ("rate", "Failure rate (‰)"),
        ("rate", "Failure rate (x1000/yr)"),
        ("rate", "Failure rate (per year) (x1000)"),
        ("rate", "Failure rate (per 1000 operations)"),
        ("rate", "Failure rate (per km yr)"),
        ("rate", "Failure rate (per 5 yr)"),
        ("repair", "Repair time (shifts)"),
        ("load", "Load (MVA)"),
        ("price", "VOLL (¢)"),
        ("price", "VOLL (gr/kWh)"),
        ("price", "VOLL per customer hour"),
        ("cost", "Monitoring cost (k€/yr)"),
        ("cost", "Monitoring cost (kEUR, thousands)"),
        ("customers", "Customers (%)"),
        ("stuck", "Stuck probability (1 in 1000)"),
        ("stuck", "Stuck probability (pro Tausend)"),
    ],
)
def test_a_unit_that_is_not_understood_is_refused_once(what, header):
    [problem] = errors_of(rank, csv_files(study(**{what: (header, 0.5)})))
    assert "is not understood" in problem.message and problem.cell.endswith("1")


def test_a_refused_column_can_be_ignored_and_a_second_one_is_no_rival():
    tables = study(customers=("Customers (%)", 40))
    assert rank(csv_files(tables), settings={"column.Loads.Customers (%)": "ignore"}).total == 1
    assert rank(csv_files(study(customers=("Load (Mvar)", 3)))).total == 1


@pytest.mark.parametrize(
    ("changed", "warned"),
    [
        ({"cost": ("Monitoring cost (kEUR)", "€6")}, True),
        ({"price": ("VOLL (¢/kWh)", "$1000")}, True),
        ({"cost": ("Monitoring cost (kEUR)", "6000 EUR")}, False),
        ({"price": ("VOLL ($/MWh)", "$10000")}, False),
    ],
)
def test_a_plain_currency_sign_under_thousands_or_cents_is_named(changed, warned):
    files = csv_files(study(**changed))
    assert figures(files) == RIGHT
    assert any("plain currency sign" in text for text in rank(files).warnings) == warned


def test_a_pick_does_not_drop_a_unit():
    files = csv_files(study(rate=("Ausfallrate (‰/Jahr)", 3)))
    setting = "column.Components.Ausfallrate (‰/Jahr)"
    [problem] = errors_of(rank, files, (), {setting: "failure_rate_per_yr"})
    assert "'‰/Jahr' is not understood" in problem.message
    first = rank(files, settings={setting: "Failure rate (‰/yr)"}).breakers[0]
    assert first.saving_per_yr == pytest.approx(SAVING)


def test_a_row_of_units_below_the_header():
    tables = study(price=("VOLL", 1000), load=("Load", 1))
    tables["Loads"].insert(1, ["", "", "MW", "¢/kWh", ""])
    assert figures(csv_files(tables)) == RIGHT


@pytest.mark.parametrize(
    ("sheet", "place", "changed", "same", "other"),
    [
        ("Components", 6, {"stuck": ("Stuck probability (%)", 0.2)}, "%", "‰"),
        ("Components", 6, {"stuck": ("Stuck probability (per 1000)", 2)}, "‰", "per 100"),
        ("Breakers", 1, {"cost": ("Monitoring cost (kEUR)", 6)}, "k€", "thousand million"),
        ("Loads", 2, {"load": ("Load (MW)", 1)}, "MW", "kW"),
    ],
)
def test_a_unit_in_the_header_and_below_it_counts_once(sheet, place, changed, same, other):
    tables = study(**changed)
    tables[sheet].insert(1, below := [""] * len(tables[sheet][0]))
    below[place] = f"[{same}]"
    assert figures(csv_files(tables)) == RIGHT
    below[place] = f"[{other}]"
    [problem] = errors_of(rank, csv_files(tables))
    assert "is not understood" in problem.message


@pytest.mark.parametrize(
    "changed",
    [
        {"price": ("VOLL (¢/kWh)", 1000)},
        {"cost": ("Monitoring cost (£k)", 6)},
        {"rate": ("Failure rate (‰/yr)", 3)},
    ],
)
def test_a_sign_in_a_windows_code_page_is_no_accented_letter(changed):
    files = csv_files(study(**changed))
    assert figures([InputFile(f.name, f.data.decode().encode("cp1252")) for f in files]) == RIGHT


@pytest.mark.parametrize(
    ("code", "refused"),
    [
        ('0 "¢"', True),
        ("0¢", True),
        ('0 "gr"', True),
        ('0 "k€"', True),
        ('0 "€"', False),
        ('0 "€/kWh"', False),
    ],
)
def test_a_unit_in_a_cells_format(code, refused):
    def dress(book):
        book["Loads"]["D2"].number_format = code

    files = [xlsx_file(study(), then=dress)]
    if refused:
        assert [p.cell for p in errors_of(rank, files)] == ["D2"]
    else:
        assert figures(files) == RIGHT


def test_a_unit_in_a_column_of_its_own_or_in_a_title():
    tables = study(load=("Load", 1))
    tables["Loads"] = [
        [*row, more] for row, more in zip(tables["Loads"], ("Unit", "MW"), strict=True)
    ]
    assert [p.cell for p in errors_of(rank, csv_files(tables))] == ["F2"]
    tables["Loads"][1][-1] = "kW"
    assert rank(csv_files(tables)).total == 1
    tables["Breakers"].insert(0, ["All amounts in thousands of euros", None])
    assert [p.cell for p in errors_of(rank, csv_files(tables))] == ["A1"]


@pytest.mark.parametrize(
    ("name", "unit", "refused"),
    [
        ("budget", "k€", True),
        ("budget", "EUR", False),
        ("switching_time_h", "min", True),
        ("switching_time_h", "hours", False),
        ("max_cut_set_order", "components", False),
    ],
)
def test_a_unit_beside_a_setting(name, unit, refused):
    files = csv_files(study() | {"Settings": [["key", "value", "Unit"], [name, 3, unit]]})
    if refused:
        assert [p.cell for p in errors_of(cut_sets, files)] == ["B2"]
    else:
        assert cut_sets(files).loads


def test_faults_per_100_km_and_year():
    header = ["id", "from", "to", "device", "Length (km)", "Failure rate (per 100 km/yr)"]
    rows = [[*header, "repair_time_h", "customers"], ["1", "S", "a", "breaker", 5, 8, 4, 10]]
    assert feeder(csv_files({"Sections": rows})).system.saifi == pytest.approx(0.4)
