"""How a setting is declared."""

from dataclasses import field
from functools import partial
from typing import Any, NamedTuple

SUMS = (
    *("budget", "monitoring_cost", "substation_cost", "substation_cost_at", "failure_cost"),
    *("monitoring_cost_per_yr", "max_device_cost"),
)


class Spec(NamedTuple):
    """`kind` is number, whole, flag, date, text, list, choice or map. `group` is its topic.

    A `number` in SUMS is a sum of money. `with_risk` is its default under the risk method, if
    that differs.
    """

    kind: str
    default: Any = None
    low: float = 0
    high: float = 1e15
    options: tuple[str, ...] = ()
    group: str = ""
    with_risk: float | str | None = None
    label: str = ""
    help: str = ""


number, whole, flag = partial(Spec, "number"), partial(Spec, "whole"), partial(Spec, "flag")
"""Each takes the default, and a number its least and its greatest value after that."""


def choice(*options: str, with_risk: str | None = None) -> Spec:
    """The first is the default."""
    return Spec("choice", options[0], options=options, with_risk=with_risk)


TEXT, LIST, DATE = Spec("text", ""), Spec("list", ""), Spec("date")


def setting(label: str, help: str, takes: Spec) -> Any:
    return field(default=takes.default, metadata={"spec": takes._replace(label=label, help=help)})


def family(help: str) -> Any:
    """Settings of the form NAME.PART=VALUE."""
    return field(default_factory=dict, metadata={"spec": Spec("map", help=help)})
