"""What a title or a sheet's name suggests about a table. Only its values can confirm that."""

import re
from functools import lru_cache

from questionnaires.judgments.terms import bare
from questionnaires.words import key, tidy

SHEET = "sheet|tabelle|feuil|hoja|arkusz|sayfa|лист|foglio|blad"
"""What spreadsheet programs call a new one, before its number."""
_EXPERT = (
    r"(?:expert[eoa]?|[eé]xpert|esperto|ekspert|especialista|respondents?|responden|response"
    r"|participante?|entrevistad[oa]|encuestad[oa]|teilnehmer|decision[ -]?maker|decisor|dm"
    r"|evaluat?or|evaluador|judge|pakar|uzman|эксперт|专家)"
)
_NUMBERED = re.compile(rf"(?<![^\W_]){_EXPERT}[\W_]*(?:no\W*)?(?:\d+(?!\d)|(?-i:\b[A-Z]\b))", re.I)
_LETTERED = re.compile(rf"{_EXPERT}\W*\b\w", re.I)
_BOUNDS = (
    {"l", "low", "lower", "lowest", "min", "minimum", "pessimistic", "inferior", "untere"},
    {"m", "mid", "middle", "medium", "modal", "mode", "likely", "medio", "media", "mittlere"},
    {"u", "h", "high", "upper", "highest", "max", "maximum", "optimistic", "superior", "obere"},
)
_EXAMPLE = re.compile(r"(worked|filled(in)?)?(example|sample|beispiel|exemple)s?(answers|only)?")
_SUMMARY = re.compile("summary|aggregat|combined|consolidat|geomean|geometric|average")
_ALL = re.compile(r"mean|median|sum|totals?|overall|all(experts)?|group|results?")
_PANEL = re.compile(
    r"\b(mean|median|panel|groupe?|grupo|grupp[eo]|overall|all|consensus|media|gesamt)\b"
)
_WORKING = re.compile(
    r"calc|working|weight|score|normal|result|consisten|decimal|cop(y|ia)|kopie|fuzz|crisp|step"
    r"|complete|eigen|priorit|evalua|\(\d\)$"
)
_VARIANT = re.compile(r"sensitiv|scenario|what.?if|revis|adjust|correct|\b(old|draft|test|round)\b")
_MEASURE = re.compile(
    r"(costs?|values?|benefits?|risks?|opportunit(y|ies)|price|quality|effort|urgency|severity)"
    r"(matrix)?"
)
_STATISTIC = re.compile(r"n|count|sd|std(ev)?|st(d|andard)dev(iation)?|var(iance)?|mode|range|cv")
_GENERIC = re.compile(
    rf"({_EXPERT}|{SHEET}|(work)?book|mappe|classeur|libro|untitled|blank|template|form(ular)?s?"
    r"|question(n?aire|ario)?s?|fragebogen|cuestionario|survey|umfrage|encuesta|answer(s|ed)?"
    r"|responses|experts|panel|f?ahp|fuzzy|pairwise|pairs|comparisons?|judge?ments?|criteri(a|on)"
    r"|matri[xz]|table|data|input|export|results?|weights?|final|draft|new|old|revised|version|round"
    r"|copy|filled|completed?|main|name|anonymous|unknown|row|column|of|in|my|no|the|[a-z](?=\d)|)\d*"
)
_RESPECT = re.compile(
    r"\b(?:w\.?r\.?t\.?|with respect to|in terms of|judged on|regarding|under|within|based on"
    r"|respecto a|seg[uú]n|hinsichtlich|berdasarkan)\s+(.+)",
    re.I,
)


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """Also those of a name such as CostOfRepair."""
    return tuple(re.findall(r"[^\W_]+", bare(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:300]))))


def expert_in(text: str) -> str:
    """Such as 'Expert 2' in 'Matrix of Expert 2'."""
    text = tidy(text[:200])
    found = _NUMBERED.findall(text) or _LETTERED.findall(
        text[: 50 * bool(_LETTERED.fullmatch(text))]
    )
    return found[0] if len(found) == 1 and not re.search(r"\d\s*(-|to|and|&)\s*\d", text) else ""


@lru_cache(maxsize=4096)
def is_generic(name: str) -> bool:
    """No person's, such as Final, Expert B or Sheet1, so that two people may well share it."""
    words = words_of(re.sub(r"(?<=\w\w\w)[\W_]+[A-Z]\b", "", name))
    return all(map(_GENERIC.fullmatch, words)) and not re.fullmatch(r"\D?\d{4,}", name)


def bound_in(text: str) -> int | None:
    """0 for the lower values of fuzzy numbers, 1 for the middle ones and 2 for the upper."""
    words = set(words_of(text))
    found = [bound for bound, own in enumerate(_BOUNDS) if words & own]
    return found[0] if len(found) == 1 and not any("triang" in word for word in words) else None


def without_bound(text: str) -> str:
    return tidy(re.sub(r"[^\W_]+", lambda word: word[0] * (bound_in(word[0]) is None), text)).strip(
        " _-.:,()"
    )


def is_example(text: str) -> bool:
    return bool(_EXAMPLE.fullmatch(key(text)))


def is_summary(text: str) -> bool:
    """Plainly the result of all experts."""
    return bool(_SUMMARY.search(key(text)) or _ALL.fullmatch(key(text)))


def may_be_summary(text: str) -> bool:
    return is_summary(text) or bool(_PANEL.search(bare(text)) and not re.search(r"\d", text))


def is_statistic(text: str) -> bool:
    return bool(_STATISTIC.fullmatch(key(text)))


def is_measure(text: str) -> bool:
    """Something to compare by, such as Cost, and so nobody's name."""
    return bool(_MEASURE.fullmatch(key(text)))


def is_working(text: str) -> bool:
    return bool(_WORKING.search(bare(text)))


def is_variant(text: str) -> bool:
    return bool(_VARIANT.search(bare(text)))


def says_alternatives(text: str) -> bool:
    return "alternati" in bare(text) or "альтернатив" in text.casefold()


def respect_in(text: str) -> str:
    """What follows 'with respect to' and its like."""
    return found[1] if (found := _RESPECT.search(text[:300])) else ""
