"""Finding a register's breakers among a study's, and the columns by which they can be found."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from questionnaires.files.sheet import Value
from questionnaires.names import own_name, qualified
from questionnaires.register.breaker_index import Entry
from questionnaires.register.register_sheet import RegisterSheet
from questionnaires.words import key, tidy

_JOINT = re.compile(r"[-_/.:+=\s]+")
_TRIMMINGS = re.compile(
    r"^\d+\s+(?=[^\W\d])|\b[\d./]+\s*kv\b|\b(s/s|ss|sub|substation|station|uw|umspannwerk)\b",
    re.IGNORECASE,
)
Shape = tuple[int, bool]
"""Of a place code: where its substation begins, and whether a word follows that."""


class Found(NamedTuple):
    """A row's breaker. If it is `elsewhere`, only the name agrees, and not the substation."""

    entry: Entry
    elsewhere: bool = False


def loosely(name: str) -> str:
    """Without case and spacing. Punctuation stays: Q1.1 is not Q11."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def texts_of(values: Iterable[Value]) -> list[str]:
    return [
        tidy(v[:300]) if isinstance(v, str) else f"{v:.15g}" if isinstance(v, int | float) else ""
        for v in values
    ]


class Directory:
    """The breakers that a study has so far, by the names that they go by."""

    def __init__(self, entries: Sequence[Entry], assumed: Collection[str]) -> None:
        self.substations = {loosely(e.substation): e.substation for e in entries if e.substation}
        self._by_name: defaultdict[str, list[Entry]] = defaultdict(list)
        self._by_place: defaultdict[tuple[str, str], list[Entry]] = defaultdict(list)
        for entry in entries:
            earlier = (listing.names[row] or "" for listing, row in entry.rows)
            names = (entry.id, entry.name, qualified(entry.substation, entry.id), *earlier)
            for name in set(map(loosely, names)):
                self._by_name[name].append(entry)
                self._by_place[loosely(entry.substation), name].append(entry)
            # An assumed breaker has no name of its own, and goes by that of its line.
            if entry.component in assumed and (line := entry.name.rpartition(" at ")[0]):
                self._by_place[loosely(entry.substation), loosely(line)].append(entry)
        cores = Counter(map(_core, self.substations.values()))
        self._by_core = {_core(n): n for n in self.substations.values() if cores[_core(n)] == 1}

    def find(self, substation: str, name: str, by_name: bool = True) -> Found | None:
        bare = own_name(substation, name)
        there = self._by_place.get((loosely(substation), loosely(bare))) if substation else None
        entries = there or (self._by_name.get(loosely(name), []) if by_name else [])
        if len(entries) > 1:
            entries = [entry for entry in entries if name in (entry.id, entry.name)]
        if len(entries) != 1:
            return None
        return Found(entries[0], bool(substation and entries[0].substation and not there))

    def substation_like(self, text: str) -> str:
        """The study's name for a substation, also for North 110kV S/S or for 101 NORTH."""
        return self.substations.get(loosely(text)) or self._by_core.get(_core(text) or "?", "")

    def substation_in(self, text: str) -> tuple[str, Shape]:
        """The substation that a text is, or that a place code such as 10-NORTH-E01 holds."""
        if whole := self.substation_like(text):
            return whole, (0, False)
        edges = [0, *(i for joint in _JOINT.finditer(text) for i in joint.span()), len(text)][:16]
        spans = [(a, b) for a in edges[::2] for b in edges[1::2] if a < b]
        for start, end in sorted(spans, key=lambda span: span[0] - span[1]):
            # A bare number inside a code is as likely a voltage or a bay.
            if not text[start:end].isdigit() and (name := self.substation_like(text[start:end])):
                following = _JOINT.split(f"{text[end:]} ")[1]
                return name, (edges.index(start), following.isalpha())
        return "", (0, False)


def _core(substation: str) -> str:
    return key(_TRIMMINGS.sub("", substation.replace("_", " ")))


def substation_column(listing: RegisterSheet, directory: Directory) -> tuple[str, list[str]] | None:
    """For a register without that column: another one that names the study's substations."""
    records, best, most = listing.records, None, sum(map(bool, listing.names)) / 4
    for index, header in _columns(listing).items():
        texts = texts_of(records.cells(index))
        if all(text.isdigit() or not text for text in texts[:200]):
            continue
        known = {text: directory.substation_in(text) for text in set(texts)}
        shapes = Counter(known[text][1] for text in texts if known[text][0])
        # Among codes like SOUTH-E01, SOUTH-PARK-E01 is not in South.
        usual = min(shapes, key=lambda shape: (-shapes[shape], shape), default=None)
        stations = [known[text][0] if known[text][1] == usual else "" for text in texts]
        # A breaker's name may mention a substation that it only leads to.
        if (count := sum(map(bool, stations))) > most and _is_place(header, texts, directory):
            best, most = (header, stations), count
    if not best and (name := directory.substation_like(records.sheet.name)):
        return "the sheet's name", [name] * len(records)
    return best


def _is_place(header: str, texts: list[str], directory: Directory) -> bool:
    whole = sum(bool(directory.substation_like(text)) for text in texts)
    return 2 * whole > len(texts) or bool(re.search("loc|tplnr|platz", header, re.IGNORECASE))


def _columns(listing: RegisterSheet) -> dict[int, str]:
    """The id's column, and those that mean nothing to us."""
    header = listing.records.header
    ids = {i: header.texts[i] for i, match in header.matches.items() if match.column.name == "id"}
    return ids | header.unknown


def best_matches(
    listing: RegisterSheet, rows: Sequence[int], directory: Directory, only_id: bool
) -> tuple[str, dict[int, Found]]:
    """The header of the column that finds most breakers, and what it finds for each row.

    An asset system knows a breaker by its number, and holds the planner's name for it, if at all,
    in some other column or at the end of a place code.
    """
    header, stations = listing.records.header, listing.substations
    naming = {i for i, m in (header.matches | header.outranked).items() if m.column.name == "id"}
    ids = [name or "" for name in listing.names]
    options: list[tuple[int, str, dict[int, Found]]] = []
    for index, title in list(_columns(listing).items())[: 1 if only_id else None]:
        texts = texts_of(listing.records.cells(index)) if options else ids
        found = {}
        # Under any other header, bare numbers match by chance.
        for row in (r for r in rows if texts[r] and (index in naming or not texts[r].isdigit())):
            match = directory.find(stations[row], texts[row])
            if not match and stations[row] and row not in listing.named_by_bay:
                match = _by_ending(directory, stations[row], texts[row])
            if match:
                found[row] = match
        # The id is believed unless another column finds over twice as many.
        options.append((_distinct(found) * (1 if options else 2), title, found))
        if 2 * _distinct(found) >= len(rows) and len(options) == 1:
            break
    _, title, found = max(options, key=lambda option: option[0])
    return title, found


def _by_ending(directory: Directory, substation: str, text: str) -> Found | None:
    """Q0, in NORTH-E01-Q0 or in Circuit breaker Q0. The longest ending that fits counts."""
    endings = (text[joint.end() :] for joint in _JOINT.finditer(text))
    found = (directory.find(substation, end, by_name=False) for end in endings if not end.isdigit())
    return next(filter(None, found), None)


def _distinct(found: Mapping[int, Found]) -> int:
    return sum(count == 1 for count in Counter(match.entry for match in found.values()).values())
