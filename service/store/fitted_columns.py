"""Reading a ranking as the release 8c0fca2 packed it. Nothing writes this form any more.

A column of figures is a sum of multiples of others, and the difference from that in the last bits.
"""

import json
import lzma
from collections.abc import Iterator
from typing import Any

import numpy as np

from reliability.substation.failure_data import Floats

MAGIC = b"\xfd7zXZ"


def unpack(data: bytes) -> dict[str, Any]:
    head, _, planes = lzma.decompress(data).partition(b"\n")
    member, rest, formulas = json.loads(head)
    floats, start = dict[int, Floats](), 0
    for number, count, formula in formulas:
        plane = np.frombuffer(planes, np.uint8, 8 * count, start).reshape(8, count)
        off, start = plane.T.copy().view("<i8").ravel(), start + 8 * count
        off = (off.view("<u8") >> np.uint64(1)).view("<i8") ^ -(off & 1) if formula else off
        with np.errstate(all="ignore"):  # The order of the sum decides its last bits.
            total = sum((factor * floats[other] for other, factor in formula), np.zeros(count))
        floats[number] = (off + np.where(np.isfinite(total), total, 0.0).view("<i8")).view("<f8")
    return dict(rest, **{member: list(_joined(rest[member], floats))})


def _joined(split: dict[str, Any], floats: dict[int, Floats]) -> Iterator[Any]:
    if "floats" in split:
        return (None if value != value else value for value in floats[split["floats"]].tolist())
    if "values" in split:
        return iter(list(split["values"]))
    members = split.get("members")
    parts = split["items"] if members is None else members.values()
    rows = zip(split["nulls"], *(_joined(part, floats) for part in parts), strict=True)
    return (
        None if null else row if members is None else dict(zip(members, row, strict=True))
        for null, *row in rows
    )
