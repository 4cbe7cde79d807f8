"""A made-up regional utility that uses every part of the product."""

import random
from datetime import date
from itertools import combinations
from typing import Any

from fahp import DEFAULT_CRITERIA
from fahp.scale import nearest_on_scale
from questionnaires.examples import regional_history as history
from questionnaires.examples.feeders import FUSE, feeder_rows
from questionnaires.examples.pott import gate
from questionnaires.templates.questionnaire import questionnaire_template
from questionnaires.templates.study import Rows, study_template
from reliability.substation.parts import DATA_FIELDS

_NOTE = (
    "This utility is made up: its twelve substations, breakers, failure records, prices, "
    "protection and feeders. The figures are of a realistic size, but are no source for your "
    "own study."
)
Row = dict[str, Any]
# Name, code, layout, year built, the substations that feed it (none: the grid), loads in MW.
_STATIONS = (
    ("North Gate", "NG", "breaker-and-a-half", 1984, (), (30,)),
    ("South Gate", "SG", "double bus double breaker", 2006, (), (24,)),
    ("Harbour", "HB", "double bus single breaker", 1979, ("North Gate", "South Gate"), (22, 14)),
    ("City", "CT", "ring", 1998, ("North Gate", "South Gate"), (28, 26)),
    ("Steelworks", "SW", "breaker-and-a-half", 1975, (), (45, 12)),
    ("Hospital", "HP", "sectionalised single bus", 2012, ("City", "Harbour"), (4, 9)),
    ("Airport", "AP", "ring", 2003, (), (8, 11)),
    ("Old Town", "OT", "main and transfer", 1972, ("North Gate",), (10, 7)),
    ("Paper Mill", "PM", "single bus", 1988, (), (16,)),
    ("Lakeside", "LS", "sectionalised single bus", 1992, (), (6, 5)),
    ("Hill Farms", "HF", "single bus", 1981, ("South Gate",), (0, 0)),
    ("Forest", "FO", "single bus", 1995, ("Airport",), (0, 3)),
)
_PRICES = {"Hospital": 30, "Airport": 15, "City": 14, "Steelworks": 4, "Paper Mill": 4}
_USUAL_PRICE = 8
# The times are until supply is back, by a bypass or a spare. The breakers' rate is that of
# CIGRE's third survey, 0.3 major failures in 100 years (Janssen, Makareinis and Sölver).
_TYPES = (
    ("breaker", 0.003, 8, 0.0006, 1, 0.003, 0.25, 16),
    ("disconnector", 0.002, 6, 0.0004, 1),
    ("bus", 0.008, 8, 0.008, 1),
    ("line", 0.35, 8, 0.35, 1, None, 0.5, 8),
    ("transformer", 0.015, 12, 0.015, 1),
)
# How much each criterion matters to each expert, in the order of DEFAULT_CRITERIA.
_OPINIONS = {
    "maintenance": (2, 2, 4, 7, 5, 4, 2),
    "protection": (2, 6, 4, 5, 3, 5, 1),
    "planning": (3, 3, 3, 3, 8, 2, 2),
    "operations": (4, 2, 3, 5, 3, 6, 5),
    "inconsistent": (3, 3, 5, 5, 4, 3, 2),
}


def _bays(rng: random.Random) -> list[Row]:
    bays: dict[str, list[Row]] = {name: [] for name, *_ in _STATIONS}
    for name, _, _, _, suppliers, loads in _STATIONS:
        feeds = [{"bay": f"From {s}", "kind": "link"} for s in suppliers]
        feeds = feeds or [{"bay": f"Grid {n}", "kind": "source", "branch": "line"} for n in (1, 2)]
        for supplier in suppliers:
            link = {"kind": "link", "branch": "line", "to": f"{name}/From {supplier}"}
            bays[supplier].append({"bay": f"To {name}", **link})
        takers = [_taker(name, number, mw, rng) for number, mw in enumerate(loads, 1)]
        bays[name][:0] = [feeds[0], takers[0], *feeds[1:], *takers[1:]]
    return [
        row
        for name, code, layout, *_ in _STATIONS
        for row in _with_breakers(name, code, layout, bays[name])
    ]


def _taker(station: str, number: int, mw: int, rng: random.Random) -> Row:
    bay = {"kind": "load", "cost_per_kw": 1, "cost_per_kwh": _PRICES.get(station, _USUAL_PRICE)}
    if not mw:
        return bay | {"bay": f"Feeder {number}"}
    customers = mw * rng.randint(30, 40) * (1 if station in ("Steelworks", "Paper Mill") else 10)
    load = {"branch": "transformer", "load_kw": 1000 * mw, "customers": customers}
    return bay | {"bay": f"T{number}", **load}


def _with_breakers(name: str, code: str, layout: str, bays: list[Row]) -> list[Row]:
    two_buses = layout in ("sectionalised single bus", "double bus single breaker")
    if two_buses or layout == "main and transfer":
        bays = [*bays, {"bay": "Coupler", "kind": "coupler"}]
    rows, count = [], 0
    for place, bay in enumerate(bays):
        row = {"substation": name, "layout": None if place else layout, **bay}
        shares_one = layout == "breaker-and-a-half" and place % 2 == 0
        double = shares_one or layout == "double bus double breaker"
        for column in ("breaker", "second_breaker")[: 1 + double]:
            count += 1
            row[column] = f"{code}-Q{count}"
        if two_buses and bay["kind"] != "coupler":
            row["bus"] = 1 + (place >= 2)
        rows.append(row)
    return rows


def _breakers(bays: list[Row], rng: random.Random) -> list[Row]:
    built, rows = {name: year for name, _, _, year, _, _ in _STATIONS}, []
    for bay, name in ((b, b[c]) for b in bays for c in ("breaker", "second_breaker") if c in b):
        station = bay["substation"]
        year = min(built[station] + rng.choice((0, 0, 0, 6, 25)), 2022)
        duty = "transformer" if bay.get("branch") == "transformer" else "line feeder"
        old = year < 1990
        media = ("minimum oil", "air") if old else ("SF6", "SF6", "vacuum")
        drives = ("pneumatic", "hydraulic") if old else ("spring", "spring", "hydraulic")
        rows.append(
            {
                "id": name,
                "substation": station,
                "location": {"City": "encapsulated", "Hospital": "indoor"}.get(station, "outdoor"),
                "switching_current": "bus coupler" if bay["kind"] == "coupler" else duty,
                "quenching_medium": rng.choice(media),
                "drive_mechanism": rng.choice(drives),
                "commissioned": year,
                "switching_frequency": rng.choice(("low", "medium", "medium", "high")),
                "accessibility": "hard" if station in ("Hill Farms", "Forest") else "normal",
                "monitored": "yes" if name in ("SG-Q1", "SG-Q2") else None,
                "monitored_since": 2019 if name in ("SG-Q1", "SG-Q2") else None,
                "retired": 2031 if station == "Old Town" and old else None,
                "monitoring_cost": rng.choice((9000, 11000, 14000) if old else (6000, 7000, 8000)),
                "protection": "Single relay" if old else "Two relays",
            }
        )
    return rows


def _protection() -> Rows:
    group = {"unavailability": 0.0004, "common_cause_group": "Numerical relays", "beta": 0.05}
    events: list[Row] = [
        {
            "id": "Mechanism",
            "mtbf_yr": 150,
            "down_time": "40 % 2 d; 20 % 1 month; 40 % 1 yr",
            "monitored_down_time": "90 % 2 d; 5 % 1 month; 5 % 1 yr",
        },
        {"id": "Trip coil", "unavailability": 0.0005, "covered": "yes"},
        {"id": "DC supply", "unavailability": 0.0002},
        {"id": "Old relay", "unavailability": 0.002},
        *({"id": f"Relay {n}", **group} for n in (1, 2)),
    ]
    common = "Mechanism", "Trip coil", "DC supply"
    gates = [
        gate("Single relay", "or", *common, "Old relay"),
        gate("Two relays", "or", *common, "Both relays"),
        gate("Both relays", "and", "Relay 1", "Relay 2"),
    ]
    return {"Events": events, "Gates": gates}


def rows() -> Rows:
    rng = random.Random(7)
    bays = _bays(rng)
    supplies = {"HA": "Hill Farms/Feeder 1", "HB": "Hill Farms/Feeder 2", "FA": "Forest/Feeder 1"}
    breakers = _breakers(bays, rng)
    for name, code, _, built, _, loads in _STATIONS:
        breakers += history.switchboard(name, code, built, sum(loads), rng)
    breakers += history.predecessors(breakers, {s[0]: s[3] for s in _STATIONS}, rng)
    weights = [float(sum(own)) for own in zip(*_OPINIONS.values(), strict=True)]
    settings = {
        "method": "risk",
        "currency": "EUR",
        "as_of": date(history.LAST_YEAR + 1, 1, 1),
        "records_from": date(history.FIRST_YEAR, 1, 1),
        "records_to": date(history.LAST_YEAR, 12, 31),
        "cost_per_kwh": _USUAL_PRICE,
        "failure_cost": 100_000,
        "monitoring_cost_per_yr": 200,
        "budget": 200_000,
        "substation_cost": 4000,
    }
    return {
        "Breakers": breakers,
        "Failures": history.failures(breakers, weights, _TYPES[0][1], random.Random(1)),
        "Bays": bays,
        "Types": [
            dict(zip(("type", *DATA_FIELDS), row, strict=False), source="made up") for row in _TYPES
        ],
        **_protection(),
        "Sections": [
            row
            for n, (name, node) in enumerate(supplies.items())
            for row in feeder_rows(name, node, 1 - 0.15 * n, 1 + 0.4 * n)
        ],
        "Ties": [{"id": "T1", "from": "HA-5", "to": "HB-5", "switching_time_h": 1.5}],
        "Curves": FUSE,
        "Settings": [{"key": name, "value": value} for name, value in settings.items()],
    }


def _questionnaire(role: str) -> bytes:
    rng, ids = random.Random(role), [criterion.id for criterion in DEFAULT_CRITERIA]
    worth = dict(zip(ids, _OPINIONS[role], strict=True))
    answers = {
        (a, b): nearest_on_scale(worth[a] / worth[b] * rng.uniform(0.8, 1.25))
        for a, b in combinations(ids, 2)
    }
    if role == "inconsistent":
        answers["location", "drive_mechanism"] = 7
        answers["quenching_medium", "accessibility"] = 1 / 5
    return questionnaire_template(name=f"Made-up expert ({role})", answers=answers)


def workbooks() -> dict[str, bytes]:
    experts = {
        f"regional-expert-{number}.xlsx": _questionnaire(role)
        for number, role in enumerate(_OPINIONS, 1)
    }
    return {"regional-utility.xlsx": study_template(rows(), _NOTE), **experts}
