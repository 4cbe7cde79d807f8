"""Units that are made up of parts, such as ¢/kWh, per 100 km and year, or thousands of euros."""

import re
import unicodedata
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

KM_PER_MILE = 1.609344
_SIGNS = {"%": " percent ", "‰": " permille ", "‱": " permyriad ", "¢": " cents ", "₥": " mills "}
_SPELT_OUT = str.maketrans(_SIGNS)

_CURRENCIES = """eur euro euros usd dollar dollars gbp pound pounds pln zł zl chf try tl cad aud nzd
    sek nok dkk kr czk kč huf ft ron bgn rub uah inr rs cny rmb jpy yen krw brl r mxn zar aed sar
    irr egp ngn sgd hkd myr idr thb php clp cop ars kes ghs tzs ugx pkr bdt lkr vnd twd ils qar kwd
    omr bhd jod mad dzd tnd kzt rsd isk pen rm us au nz hk money"""
_REMARKS = "no number count avg average mean λ lambda excl incl vat net total prices"
_WORDS: dict[str, dict[str, float]] = {
    "time": {
        "ms": 1 / 3_600_000,
        "s sec secs second seconds": 1 / 3600,
        "min mins minute minutes": 1 / 60,
        "h hr hrs hour hours": 1,
        "d day days": 24,
        "wk week weeks": 168,
        "month months": 730,
        "a y yr yrs year years annum": 8760,
    },
    "power": {"w": 0.001, "kw": 1, "mw": 1000, "gw": 1e6},
    "energy": {"wh": 0.001, "kwh": 1, "mwh": 1000, "gwh": 1e6},
    "length": {"m": 0.001, "km": 1, "mi mile miles": KM_PER_MILE},
    "other": {"kva mva kvar mvar kv mohm": 1},
    "money": {_CURRENCIES: 1, "c ct cent cents p pence øre öre": 0.01, "mills": 0.001},
    "scale": {
        "percent pct": 0.01,
        "permille": 0.001,
        "permyriad": 1e-4,
        "ppm": 1e-6,
        "hundred hundreds": 100,
        "k thousand thousands tsd tys": 1000,
        "lakh lakhs": 1e5,
        "mn mln mio million millions": 1e6,
        "crore crores": 1e7,
        "bn billion billions": 1e9,
    },
    "call": {"demand demands operation operations op ops call calls command commands": 1},
    "": {
        "in of and x f failure failures fault faults outage outages event events occ occurrences "
        "times cb breaker breakers unit units circuit interruption pu": 1,
        _REMARKS: 1,
    },
}
_LEXICON = {
    word: (kind, factor)
    for kind, groups in _WORDS.items()
    for words, factor in groups.items()
    for word in words.split()
}
_MEASURES = {"time", "power", "energy", "length", "other", "call"}
TARGETS: dict[str, tuple[dict[str, int], float]] = {
    "h": ({"time": 1}, 1),
    "s": ({"time": 1}, 1 / 3600),
    "yr": ({"time": 1}, 8760),
    "per yr": ({"time": -1}, 1 / 8760),
    "per km yr": ({"time": -1, "length": -1}, 1 / 8760),
    "km": ({"length": 1}, 1),
    "kW": ({"power": 1}, 1),
    "money": ({}, 1),
    "money per yr": ({"time": -1}, 1 / 8760),
    "per kW": ({"power": -1}, 1),
    "per kWh": ({"energy": -1}, 1),
    "share": ({}, 1),
    "": ({}, 1),
}
"""The powers and the size of each unit that we calculate in."""

PRICES = ("money", "money per yr", "per kW", "per kWh")
YEAR = re.compile(r"\b(19|20)\d\d\b")
_POWERS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_TOKEN = re.compile(r"10\^[-+]?\d\d?|\d+e[-+]?\d\d?|\^-1|\d+|[^\W\d_]+|[^\s_()\[\]'’,.·*×:-]")


class _Parsed(NamedTuple):
    powers: dict[str, int]
    size: float
    multiple: float
    """The plain numbers and words such as 'thousand' that multiply the whole."""
    of_money: bool
    per_call: bool


def spelt_out(text: str) -> str:
    """With words for the signs that change a magnitude, and for the p that case tells from GBP."""
    text = unicodedata.normalize("NFKC", text).replace("GBp", " pence ").replace("#", " no ")
    return text.translate(_SPELT_OUT)


def _tokens(text: str) -> list[str]:
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", lambda power: f"^{power[0].translate(_POWERS)}", text[:100])
    text = re.sub(r"(?<=[a-z])-1\b", "^-1", spelt_out(text).casefold())
    text = re.sub(r"per ?mil(le)?\b", "permille", re.sub(r"per ?cent\b", "percent", text))
    text = re.sub(r"(?<=\d)[, '’](?=000)|(?<=000)s\b", "", text.replace("−", "-"))
    text = re.sub(r"\bp\.a\b\.?|\bpa\b", "per yr", text).replace("/", " per ")
    words = []
    for token in _TOKEN.findall(text):
        if len(token) == 1 and unicodedata.category(token) == "Sc":
            token = "money"
        # kEUR, TEUR, MEUR and tkr
        joined = token not in _LEXICON and token[0] in "ktm" and len(token) > 2
        if joined and _LEXICON.get(token[1:]) == ("money", 1):
            words += ["m" if token[0] == "m" else "k", "money"]
        else:
            words.append(token)
    return words


def _number(token: str) -> float | None:
    if token == "000":
        return 1000
    if re.fullmatch(r"10{0,9}|1e[-+]?\d\d?|10\^[-+]?\d\d?", token):
        return float(token.replace("10^", "1e"))
    return None


def _word(token: str, of_money: bool) -> tuple[str, float] | None:
    if token in ("per", "^-1"):
        return token, 1
    number = 1e6 if of_money and token in ("m", "mm") else _number(token)
    return ("scale", number) if number else _LEXICON.get(token)


@lru_cache(2000)
def _parse(text: str, of_money: bool) -> _Parsed | None:
    """What follows a 'per' divides. But a factor or a currency that trails it belongs to the
    whole, as in 'per year (%)'. For a sum of money, m is a million."""
    if re.search(r"\d[.,]\d(?!00)|10-\d", text):
        return None
    tokens = _tokens(text)
    words = [_word(token, of_money) for token in tokens]
    if None in words:
        return None
    kinds = [word[0] for word in words if word]
    powers: Counter[str] = Counter()
    size, multiple, scales = 1.0, 1.0, 0
    for i, (kind, factor) in enumerate(filter(None, words)):
        before, after = kinds[:i], kinds[i + 1 : i + 2]
        divides = "per" in before or after == ["^-1"]
        if kind in ("scale", "money") and before[-1:] != ["per"]:
            divides &= kind == "scale" and factor > 1 and not _MEASURES.isdisjoint(after)
        if kind == "scale" and divides and factor < 1:
            return None
        size *= 1 / factor if divides else factor
        powers[kind] += -1 if divides else 1
        if kind == "scale" and not divides and factor != 1:
            multiple, scales = multiple * factor, scales + 1
    dimensions = {k: n for k, n in powers.items() if n and k in _MEASURES and k != "call"}
    # In 'kEUR, thousands' the second may only repeat the first.
    if powers["money"] < 0 or scales > 1:
        return None
    return _Parsed(dimensions, size, multiple, bool(powers["money"]), bool(powers["call"]))


def factor_from(text: str, unit: str) -> float | None:
    """None if a part is not known, if the text is only a currency's sign, or if it can be read
    in two ways: a rate 'x 1000' may have been multiplied, or may have to be."""
    priced = unit in PRICES
    # A year beside a currency is that of its prices.
    found = _parse(YEAR.sub("", text) if priced else text, unit == "money")
    if unit not in TARGETS or not found or (YEAR.search(text) and not found.of_money):
        return None
    powers, size = TARGETS[unit]
    if found.powers != powers or not re.search(r"\w|[%‰‱¢]", text):
        return None
    if (found.of_money and not priced) or (found.per_call and unit != "share"):
        return None
    if unit == "share" or (unit.startswith("per") and not priced):
        fits = found.multiple <= 1
    elif unit in ("", "money"):
        fits = found.multiple >= 1 and (found.size >= 1 or found.of_money)
    else:
        fits = found.multiple >= 1
    return float(f"{found.size / size:.15g}") if fits else None


def is_remark(text: str) -> bool:
    """Such as (avg) or (No.), which name no unit."""
    return bool(tokens := _tokens(text)) and set(tokens) <= set(_REMARKS.split())


def scales_money(text: str) -> bool:
    """Whether it names thousands or cents, and not only the currency."""
    kinds = (_LEXICON.get(token, ("", 1)) for token in _tokens(text) if not _number(token))
    return "000" in _tokens(text) or any(k in ("scale", "money") and f != 1 for k, f in kinds)


def is_unit(text: str) -> bool:
    """Of something that has a dimension, and written with more than one letter."""
    return len(text) > 1 and bool((found := _parse(text, False)) and found.powers)


def looks_like_a_unit(text: str) -> bool:
    """Whether some part of it is one. With a year it is a remark, unless it names a currency."""
    if YEAR.search(text):
        return any(_LEXICON.get(token, ("",))[0] == "money" for token in _tokens(text))
    return any(
        token == "per" or (token[-1].isdigit() and len(token) > 1) or _LEXICON.get(token, ("",))[0]
        for token in _tokens(text)
    )


def changes_nothing(text: str) -> bool:
    """Whether it can stand beside a number of any unit: a currency, or a mark such as the E."""
    return all(
        token == "e" or not token.isalnum() or _LEXICON.get(token) in (("money", 1), ("", 1))
        for token in _tokens(text)
        if token != "per"
    )


def has_magnitude(text: str) -> bool:
    """Whether a part of it stands for a factor."""
    return any(
        (_number(token) or _LEXICON.get(token, ("", 1))[1]) != 1
        and _LEXICON.get(token) != ("time", 8760)
        for token in _tokens(text)
    )
