"""Two made-up feeders with data for all three feeder studies."""

from typing import Any

from questionnaires.templates.study import Rows, study_template

_NOTE = (
    "These two 11 kV feeders and their fault records are made up. They serve feeder, place "
    "and sags."
)
# Name, the section above, km, device, customers.
_SHAPE = (
    ("1", "", 2.0, "breaker", 180),
    ("2", "1", 3.0, "switch", 140),
    ("3", "2", 2.5, "switch", 90),
    ("4", "3", 4.0, "switch", 60),
    ("5", "4", 3.0, "switch", 40),
    ("6", "1", 1.5, "fuse", 120),
    ("7", "2", 4.0, "fuse", 70),
    ("8", "7", 2.0, "none", 30),
    ("9", "4", 5.0, "fuse", 25),
)
_CLEARING: dict[str, dict[str, Any]] = {
    "breaker": {"curve": "IEC standard inverse", "pickup_a": 200, "time_dial": 0.15},
    "fuse": {"curve": "Made-up fuse"},
}
_OHMS_PER_KM = {"r1_ohm": 0.3, "x1_ohm": 0.35, "r0_ohm": 0.45, "x0_ohm": 1.5}
_SOURCE_OHMS = {"r1_ohm": 0.05, "x1_ohm": 0.9, "r0_ohm": 0.05, "x0_ohm": 0.8}
FUSE = [
    {"curve": "Made-up fuse", "current_a": amperes, "time_s": seconds}
    for amperes, seconds in ((100, 10), (200, 1), (500, 0.12), (1500, 0.02))
]


def feeder_rows(
    name: str, supply: str, stretch: float = 1.0, density: float = 1.0
) -> list[dict[str, Any]]:
    rows = []
    for number, above, km, device, customers in _SHAPE:
        km, customers = round(km * stretch, 1), round(customers * density)
        row = {
            "id": f"{name}{number}",
            "from": f"{name}-{above}" if above else supply,
            "to": f"{name}-{number}",
            "device": device,
            "length_km": km,
            "failure_rate_per_km_yr": 0.065,
            "temporary_rate_per_yr": round(0.15 * km, 3),
            "repair_time_h": 5,
            "customers": customers,
            "load_kw": 2.5 * customers,
            "allowed": {"switch": "recloser|switch", "fuse": "recloser|fuse"}.get(device),
            **{column: round(per_km * km, 3) for column, per_km in _OHMS_PER_KM.items()},
        }
        rows.append(row | _CLEARING.get(device, {}))
    return rows


def rows() -> Rows:
    past = (
        (2021, "A3", 755, 1.6),
        (2021, "B7", 150, 4),
        (2022, "A9", 25, 6),
        (2022, "B1", 1130, 1.4),
        (2023, "A2", 755, 7),
        (2023, "A4", 755, 4.5),
        (2023, "B2", 1130, 3),
        (2024, "A7", 100, 5),
        (2024, "B4", 1130, 1.5),
    )
    return {
        "Sections": feeder_rows("A", "Bus") + feeder_rows("B", "Bus", 0.6, 1.5),
        "Ties": [
            {"id": "T1", "from": "A-5", "to": "B-5", "switching_time_h": 1.5, "capacity_kw": 700}
        ],
        "Sources": [{"id": "Grid", "node": "Bus", "kv": 11, **_SOURCE_OHMS}],
        "Curves": FUSE,
        "Faults": [
            dict(zip(("date", "section", "customers", "duration_h"), fault, strict=True))
            for fault in past
        ],
        "Settings": [{"key": "max_reclosers", "value": 3}],
    }


def workbooks() -> dict[str, bytes]:
    return {"feeders.xlsx": study_template(rows(), _NOTE, only=(*rows(), "Subtransmission"))}
