"""Small made-up grid models, and what their imports give."""

import json

from questionnaires import InputFile
from questionnaires.grids.imports import import_files
from questionnaires.grids.policy import Policy
from service.decision import cut_sets

# The built-in failure data, per year.
BUS, BREAKER, BREAKER_SHORT, STUCK, LINE_PER_KM, TRANSFORMER = (
    0.005,
    0.003,
    0.001,
    3e-4,
    0.065,
    0.015,
)


def pandapower_file(**tables):
    """Each table is a list of rows, and a row a dictionary."""

    def frame(rows):
        columns = list(dict.fromkeys(name for row in rows for name in row))
        data = [
            [row.get(name, True if name == "in_service" else None) for name in columns]
            for row in rows
        ]
        split = {"columns": columns, "index": list(range(len(rows))), "data": data}
        return {"_class": "DataFrame", "_object": json.dumps(split), "orient": "split"}

    net = {name: frame(rows) for name, rows in tables.items()}
    return InputFile("grid.json", json.dumps({"_class": "pandapowerNet", "_object": net}).encode())


def buses(*names, **more):
    return [{"name": name, "vn_kv": 110, "type": "b", **more} for name in names]


def line(name, start, end, **more):
    return {"name": name, "from_bus": start, "to_bus": end, "length_km": 10, "type": "ol", **more}


def switch(name, kind, bus, other, on="b", closed=True):
    return {"name": name, "type": kind, "bus": bus, "element": other, "et": on, "closed": closed}


def radial(**tables):
    """Grid - A - 10 km - B - Town, with no switch at all."""
    given = {
        "bus": buses("A", "B"),
        "line": [line("AB", 0, 1)],
        "ext_grid": [{"name": "Grid", "bus": 0}],
        "load": [{"name": "Town", "bus": 1, "p_mw": 50}],
    }
    return pandapower_file(**given | tables)


def imported(file, **policy):
    return import_files([file], Policy(**policy), file.name)


def study_of(result):
    return [InputFile("study.xlsx", result.workbook())]


def ids(result, sheet):
    return {row["id"] for row in result.rows[sheet]}


def assumed(result):
    return {row["id"] for row in result.rows["Components"] if row.get("assumed")}


def frequencies(result):
    return {load.id: load.frequency_per_yr for load in cut_sets(study_of(result)).loads}
