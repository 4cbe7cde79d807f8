"""Units that are made up of parts, such as ¢/kWh, per 100 km and year, or thousands of euros."""

import re
import unicodedata
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

SIGNS = {"%": " percent ", "‰": " permille ", "‱": " permyriad ", "¢": " cents ", "₥": " mills "}
"""Those that change a magnitude."""

_CURRENCIES = """eur euro euros usd dollar dollars gbp pound pounds pln zł zl chf try tl cad aud nzd
    sek nok dkk kr czk kč huf ft ron bgn rub uah inr rs cny rmb jpy yen krw brl r mxn zar aed sar
    irr egp ngn sgd hkd myr idr thb php clp cop ars us money"""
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
    "length": {"m": 0.001, "km": 1, "mi mile miles": 1.609344},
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
        "times cb breaker breakers unit units circuit interruption pu": 1
    },
}
_LEXICON = {
    word: (kind, factor)
    for kind, groups in _WORDS.items()
    for words, factor in groups.items()
    for word in words.split()
}
TARGETS: dict[str, tuple[dict[str, int], float]] = {
    "h": ({"time": 1}, 1),
    "s": ({"time": 1}, 1 / 3600),
    "yr": ({"time": 1}, 8760),
    "per yr": ({"time": -1}, 1 / 8760),
    "per km yr": ({"time": -1, "length": -1}, 1 / 8760),
    "km": ({"length": 1}, 1),
    "kW": ({"power": 1}, 1),
    "money": ({}, 1),
    "per kW": ({"power": -1}, 1),
    "per kWh": ({"energy": -1}, 1),
    "share": ({}, 1),
    "": ({}, 1),
}
"""The powers and the size of each unit that we calculate in."""

YEAR = re.compile(r"\b(19|20)\d\d\b")
_POWERS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_TOKEN = re.compile(r"10\^[-+]?\d\d?|\d+e[-+]?\d\d?|\^-1|\d+|[^\W\d_]+|[^\s_()\[\]'’,.·*×:-]")


class _Parsed(NamedTuple):
    powers: dict[str, int]
    size: float
    multiple: float
    """The plain numbers and words such as 'thousand' that stand before any 'per'."""
    of_money: bool
    per_call: bool


def _tokens(text: str) -> list[str]:
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", lambda power: f"^{power[0].translate(_POWERS)}", text[:100])
    text = unicodedata.normalize("NFKC", text).casefold().translate(str.maketrans(SIGNS))
    text = re.sub(
        r"per ?(cent|mille|mil)\b", lambda m: "percent" if m[1] == "cent" else "permille", text
    )
    text = re.sub(r"(?<=\d)[, '’](?=000)|(?<=000)s\b", "", text.replace("−", "-"))
    text = re.sub(r"\bp\.a\b\.?|\bpa\b", "per yr", text).replace("/", " per ")
    words = []
    for token in _TOKEN.findall(text):
        if len(token) == 1 and unicodedata.category(token) == "Sc":
            token = "money"
        # kEUR, TEUR and MEUR
        joined = token not in _LEXICON and token[0] in "ktm" and len(token) == 4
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


@lru_cache(2000)
def _parse(text: str, of_money: bool) -> _Parsed | None:
    """All that follows a 'per' divides. For a sum of money, m is a million."""
    powers: Counter[str] = Counter()
    size, multiple, sign, scales, tokens = 1.0, 1.0, 1, 0, _tokens(text)
    if re.search(r"\d[.,]\d(?!00)|10-\d", text):
        return None
    for token, after in zip(tokens, [*tokens[1:], ""], strict=False):
        if token in ("per", "^-1"):
            sign = -1 if token == "per" else sign
            continue
        number = 1e6 if of_money and token in ("m", "mm") else _number(token)
        kind, factor = ("scale", number) if number else _LEXICON.get(token, (None, 1))
        if kind is None:
            return None
        power = -1 if after == "^-1" else sign
        size *= factor**power
        multiple *= factor if kind == "scale" and power > 0 else 1
        powers[kind] += power
        scales += kind == "scale" and factor != 1 and power > 0
    dimensions = {k: n for k, n in powers.items() if n and k not in ("", "scale", "money", "call")}
    # In 'kEUR, thousands' the second may only repeat the first.
    if powers["money"] < 0 or scales > 1:
        return None
    return _Parsed(dimensions, size, multiple, bool(powers["money"]), bool(powers["call"]))


def factor_from(text: str, unit: str) -> float | None:
    """None if a part is not known, if the text is only a currency's sign, or if it can be read
    in two ways: a rate 'x 1000' may have been multiplied, or may have to be."""
    if unit not in TARGETS or not (found := _parse(text, unit == "money")):
        return None
    (powers, size), priced = TARGETS[unit], unit in ("money", "per kW", "per kWh")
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


def is_unit(text: str) -> bool:
    """Of something that has a dimension, and written with more than one letter."""
    return len(text) > 1 and bool((found := _parse(text, False)) and found.powers)


def looks_like_a_unit(text: str) -> bool:
    """Whether some part of it is one. A year is taken for a remark."""
    if YEAR.search(text):
        return False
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
