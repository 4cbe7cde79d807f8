"""Results and stored structures as JSON."""

import dataclasses
import json
from datetime import date
from typing import Any


def to_json(result: object) -> str:
    """Strict JSON: a number that is not finite raises instead of being written as NaN."""
    return json.dumps(result, default=_plain, allow_nan=False, check_circular=False)


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        return vars(value)
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"{type(value).__name__} has no JSON form.")
