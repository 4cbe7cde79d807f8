"""A ranking as it is stored: a .zip, with no digit lost, that any program can read.

`ranking.json` has all but the breakers. Their figures are a table in NumPy's format, `figures.npy`,
in which NaN is null. Their other columns are lists in `columns.json`.
"""

import io
import json
from dataclasses import fields, replace
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from pydantic import TypeAdapter

from reliability.valuation.intervals import Intervals, where_known
from service.decision.ranking.results import RankedBreaker, Ranking
from service.json_text import to_json
from service.store import fitted_columns, stored_json

_FIGURES = [field.name for field in fields(RankedBreaker) if field.type in (float, float | None)]
_OUTLOOK = [(f.name, "<f8", () if f.type == float | None else 2) for f in fields(Intervals)]


def pack(ranking: Ranking) -> bytes:
    rows = (vars(breaker).values() for breaker in ranking.breakers)
    columns = dict(zip(vars(ranking.breakers[0]), zip(*rows, strict=True), strict=True))
    outlooks = columns.pop("outlook")
    kinds: list[Any] = [(name, "<f8") for name in _FIGURES]
    figures = np.zeros(len(outlooks), kinds + [("outlook", _OUTLOOK)] * bool(outlooks[0]))
    for name in _FIGURES:
        figures[name] = columns.pop(name)
    for name, _, ends in _OUTLOOK if outlooks[0] else ():
        blank = (None, None) if ends else None
        own = (getattr(outlook, name) for outlook in outlooks)
        figures["outlook"][name] = [blank if value is None else value for value in own]
    if np.isinf(figures.view("<f8")).any():
        raise ValueError("A figure of the ranking is not finite.")
    with ZipFile(data := io.BytesIO(), "w", ZIP_DEFLATED, compresslevel=2) as archive:
        archive.writestr("ranking.json", to_json(replace(ranking, breakers=[])))
        archive.writestr("columns.json", to_json(columns))
        with archive.open("figures.npy", "w") as member:
            np.save(member, figures)
    return data.getvalue()


def unpack(data: bytes) -> Ranking:
    """Also from the two forms that earlier releases stored."""
    if data.startswith(fitted_columns.MAGIC):
        return TypeAdapter(Ranking).validate_python(fitted_columns.unpack(data))
    if not data.startswith(b"PK"):
        return stored_json.unpack(Ranking, data)
    with np.load(io.BytesIO(data), allow_pickle=False) as archive:
        ranking = stored_json.parse(Ranking, archive["ranking.json"])
        columns, figures = json.loads(archive["columns.json"]), archive["figures"]
    return replace(ranking, breakers=RankedBreaker.from_columns(columns | _columns_of(figures)))


def _columns_of(table: np.ndarray) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {}
    for name in table.dtype.names or ():
        if (own := table[name]).dtype.names:
            columns[name] = list(map(Intervals, *_columns_of(own).values()))
        elif own.ndim == 2:
            ends = zip(*map(where_known, own.T), strict=True)
            columns[name] = [None if pair[0] is None else pair for pair in ends]
        else:
            columns[name] = where_known(own)
    return columns
