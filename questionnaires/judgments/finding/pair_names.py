"""The two criteria that a question names, whatever words stand around them.

A criterion is asked about several times, once before the joining word and once after it. What
differs between those mentions is the question's wording, and no part of the name.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

from questionnaires.judgments.candidate import identity, is_label
from questionnaires.judgments.clues import respect_in
from questionnaires.judgments.terms import bare, says_less
from questionnaires.words import key, tidy

_SURE = re.compile(
    r"\s+(?:vs\.?|versus|v\.?|against|compared (?:to|with))\s+|[_.-](?:vs|to)[_.-]", re.I
)
_JOINS = {
    "vs": _SURE,
    "or": re.compile(r"\s+(?:or|/)\s+", re.I),
    "_": re.compile("_"),
    "and": re.compile(
        r"\s+(?:and|over|than|to|with|und|oder|gegen|y|o|e|ou|et|dan|ve|или|и)\s+", re.I
    ),
    "sign": re.compile(r"\s*(?:[*/×|]|<-?>|↔)\s*|\s+x\s+"),
    "dash": re.compile(r"\s*[-–:]\s*"),
}
_BACKWARD = re.compile(
    r"^.{0,10}?compared (?:to|with) (?P<b>[^,]+), how (?:much more )?important (?:is|are):? "
    r"\[?(?P<a>[^?\]]+)[?\]]*$",
    re.I,
)
_MORE = re.compile(r"\b(more|most|m[aá]i?s|plus|mehr|pi[uù])\b", re.I)
_ASKING = re.compile(r"\b(which|how m(any|uch)|[cq]uale?|quel(le)?|welche[rs]?)( (?!if\b)\w+){1,5}")
_NUMBERING = re.compile(r"^(?:Q?\d+(?:\.\d+)*[a-z]?[.):]|[A-Za-z][.)](?=\s))\s*")
_BORDER = re.compile(r"(?<=[^\W_])(?=[\W_])|(?<=[\W_])(?=\S)")
_ASIDE = re.compile(r"\?.*|\s+(?:w\.?r\.?t\.?|with respect to|in terms of|regarding)\s.*", re.I)
_NOT_A_CRITERION = re.compile(r"time|date|id|name|at|comments?|stamp|email|address")
_Split = tuple[str, str, str]


class Question(NamedTuple):
    """`rest` is all of its text but the two names, and `join` the kind of word between them."""

    a: str
    b: str
    rest: str
    join: str

    @property
    def pair(self) -> tuple[str, str]:
        return identity(self.a), identity(self.b)

    @property
    def asks_for_less(self) -> bool:
        """In the question itself, not in a hint such as 'use fractions if less important'."""
        asking = _ASKING.search(bare(self.rest))
        return bool(asking and says_less(asking[0]) and not _MORE.search(self.rest))


def questions_in(texts: Mapping[int, str]) -> dict[int, Question]:
    """By their places in a header, or in a column."""
    best: dict[int, Question] = {}
    texts = {at: _BACKWARD.sub(r"\g<a> vs \g<b>", tidy(text)) for at, text in texts.items()}
    for join, pattern in _JOINS.items():
        splits = {at: own for at, text in texts.items() if (own := list(_splits(text, pattern)))}
        if len(splits) > len(best):
            # Where splits are equally good, the first and the last are both tried.
            turned = {at: own[::-1] for at, own in splits.items()}
            tries = [splits, turned] if any(own[1:] for own in splits.values()) else [splits]
            found = max((_believed(_named(own, join), join) for own in tries), key=_plainness)
            best = found if len(found) > len(best) else best
    return best


def _plainness(questions: Mapping[int, Question]) -> tuple[int, int]:
    return len(questions), -len({name for question in questions.values() for name in question.pair})


def twin_names(names: Collection[str]) -> list[tuple[str, str]]:
    """A name, and a longer one that holds it, and so may be the same with some wording left on."""
    spaced = {name: f" {name.casefold()} " for name in list(names)[:300]}
    return [
        (a, b) for a in spaced for b in spaced if spaced[a] != spaced[b] and spaced[a] in spaced[b]
    ]


def names_two(text: str) -> bool:
    return bool(_SURE.search(text[:500]))


def _splits(text: str, join: re.Pattern[str]) -> Iterator[_Split]:
    """What may stand before and after the joining word, and what lies outside both."""
    text, outside = tidy(text), ""
    # Tools wrap the pair in a question, as in "Q3. Which matters more? [Age vs Location]".
    if (inner := re.search(r"\[([^\[\]]*)\]\s*$", text)) and join.search(inner[1]):
        text, outside = inner[1], text[: inner.start()]
    text = _NUMBERING.sub("", text)
    for found in list(join.finditer(text))[:12]:
        if found.start() > 0 and found.end() < len(text):
            yield text[: found.start()], text[found.end() :], outside


def _heads(text: str) -> list[str]:
    """Its beginnings that end with a word, the longest first."""
    ends = [border.start() for border in _BORDER.finditer(text)][::-1]
    return [text, *(text[:end] for end in ends if text[end - 1] != " ")]


def _tails(text: str) -> list[str]:
    starts = (border.start() for border in _BORDER.finditer(text))
    return [text, *(text[start:] for start in starts if text[start].isalnum())]


def _wording(lefts: set[str], rights: set[str]) -> tuple[set[str], set[str]]:
    """The texts that stand before a first name, and after a second, for several names."""
    ending: defaultdict[str, list[str]] = defaultdict(list)
    for left in lefts:
        for tail in _tails(left):
            ending[tail.casefold()].append(left[: len(left) - len(tail)])
    starts = {head.casefold() for right in rights for head in _heads(right)}
    before, after = set(), set()
    for right in rights:
        if name := next((h for h in _heads(right) if h.casefold() in ending and key(h)), None):
            after.add(right[len(name) :])
    for left in lefts:
        if name := next((t for t in _tails(left) if t.casefold() in starts and key(t)), None):
            before.add(left[: len(left) - len(name)])
    return (
        {text for text in before if sum(left.startswith(text) for left in lefts) > 1},
        {text for text in after if sum(right.endswith(text) for right in rights) > 1},
    )


def _named(splits: Mapping[int, list[_Split]], join: str) -> dict[int, Question]:
    """A name may hold the joining word itself. The right split is that whose sides recur."""
    rough = _recurring(splits).values()
    before, after = _wording({split[0] for split in rough}, {split[1] for split in rough})
    bared = {at: [_bared(split, before, after) for split in own] for at, own in splits.items()}
    return {
        at: Question(a, b, rest, join)
        for at, (a, b, rest) in _recurring(bared).items()
        if is_label(a) and is_label(b) and identity(a) != identity(b)
    }


def _recurring(splits: Mapping[int, list[_Split]]) -> dict[int, _Split]:
    uses = Counter(
        text for own in splits.values() for text in {key(t) for split in own for t in split[:2]}
    )
    return {
        at: max(own, key=lambda split: sorted(uses[key(text)] for text in split[:2]))
        for at, own in splits.items()
    }


def _bared(split: _Split, before: set[str], after: set[str]) -> _Split:
    left, right, outside = split
    start = max(filter(left.startswith, before - {left}), key=len, default="")
    end = max(filter(right.endswith, after - {right}), key=len, default="")
    a = left[len(start) :] if start else re.sub(r"^.*[?:]\s+(-\s+)?", "", left)
    b = _ASIDE.sub("", right[: len(right) - len(end)])
    rest = tidy(f"{outside} {left[: len(left) - len(a)]} {right[len(b) :]}").strip(" -:_.")
    return a.strip(), b.strip(), rest


def _believed(found: dict[int, Question], join: str) -> dict[int, Question]:
    """Words such as 'and' join other things too, but those do not form a triangle."""
    if join == "vs":
        return found
    if join == "_":
        found = {
            at: q for at, q in found.items() if not any(map(_NOT_A_CRITERION.fullmatch, q.pair))
        }
    met: defaultdict[str, set[str]] = defaultdict(set)
    for a, b in (question.pair for question in found.values()):
        met[a].add(b)
        met[b].add(a)
    if join == "or":
        sure = {name for name, others in met.items() if len(others) > 1}
    else:
        sure = {n for n in met if any(y in met[x] for x, y in combinations([*met[n]][:30], 2))}
    kept = {at: q for at, q in found.items() if sure & set(q.pair)}
    # A group of two has a single question. It counts if it stands among the others.
    for at in (*found, *reversed(found)):
        question, beside = found[at], (kept.get(at - 1), kept.get(at + 1))
        if any(q and (q.rest == question.rest or respect_in(question.rest)) for q in beside):
            kept[at] = question
    return dict(sorted(kept.items()))
