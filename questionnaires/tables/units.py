"""The usual spellings of units, which also match without spaces and signs."""

from functools import cache

from questionnaires.tables.quantities import KM_PER_MILE, factor_from, spelt_out
from questionnaires.words import key

_PER_YEAR = ("per yr", "per year", "1/yr", "1/year", "1/a", "f/yr", "yr", "year", "pa", "per annum")
_CODES = ("eur", "usd", "gbp", "pln", "chf", "try", "cad", "aud", "sek", "nok", "czk", "zł")
_CURRENCIES = ("", *_CODES)
_MONEY: dict[str, float] = dict.fromkeys(_CURRENCIES, 1) | {f"k{c}": 1000 for c in _CURRENCIES}


def _prices(kilo: str, mega: str) -> dict[str, float]:
    return {
        f"{money} {per} {unit}": factor * size
        for money, factor in (_MONEY | {"ct": 0.01, "cents": 0.01}).items()
        for per in ("per", "")
        for unit, size in ((kilo, 1), (mega, 0.001))
    }


UNITS: dict[str, dict[str, float]] = {
    "h": {
        **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "h/f"), 1),
        **dict.fromkeys(("min", "mins", "minutes"), 1 / 60),
        **dict.fromkeys(("d", "day", "days"), 24),
        **dict.fromkeys(("s", "sec", "seconds"), 1 / 3600),
    },
    "per yr": {
        **dict.fromkeys((*_PER_YEAR, "failures/yr", "failures/year", "failures per year"), 1),
        **dict.fromkeys(("per 100 yr", "per 100 years", "% per yr", "% per year"), 0.01),
        **dict.fromkeys(("%/yr", "%/year", "per 100 CB-years", "per 100 breaker-years"), 0.01),
        **dict.fromkeys(("per h", "per hour", "1/h"), 8760),
    },
    "kW": {"kw": 1, "mw": 1000, "w": 0.001},
    "yr": {**dict.fromkeys(("yr", "yrs", "year", "years", "y", "a"), 1), "months": 1 / 12},
    "money": {
        **_MONEY,
        **{f"{c} {k}": 1000 for c in _CURRENCIES for k in ("000", "thousand", "thousands")},
    },
    "money per yr": {f"{c} {year}": f for c, f in _MONEY.items() for year in _PER_YEAR[:2]},
    "per kW": _prices("kw", "mw"),
    "per kWh": _prices("kwh", "mwh"),
    "km": {"km": 1, "m": 0.001, "mi": KM_PER_MILE, "miles": KM_PER_MILE},
    "ohm": {"ohm": 1, "ohms": 1, "Ω": 1},
    "s": {"s": 1, "sec": 1, "seconds": 1, "ms": 0.001},
    "A": {"a": 1, "amps": 1, "ka": 1000},
    "share": {"": 1, "%": 0.01, "pu": 1},
}
"""For each unit that we calculate in, the units that a header may name, with their factors."""

# These may also stand before a name, as in MW Load. Others would mislead: Min repair time.
LEADING_UNITS = ("kw", "mw", "km", "miles", "hours", "minutes", "days", "years", "months")


def header_key(text: str) -> str:
    """As `key`, but a sign that changes a magnitude counts."""
    return key(spelt_out(text))


def factor_of(text: str, unit: str) -> float | None:
    """What turns a quantity in the unit that `text` names into `unit`; None if it names none."""
    return _factors(unit).get(header_key(text)) or factor_from(text, unit)


@cache
def _factors(unit: str) -> dict[str, float]:
    return {header_key(name): f for name, f in UNITS.get(unit, {}).items() if header_key(name)}
