"""Joining registers to a study, with the account of what matched and what did not."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from difflib import get_close_matches

from questionnaires.names import own_name
from questionnaires.problems import Diagnostics, Join, JoinedRegister, Matched, Mismatch, Place
from questionnaires.register.breaker_index import BreakerIndex, Entry
from questionnaires.register.directory import (
    Directory,
    Found,
    best_matches,
    loosely,
    substation_column,
)
from questionnaires.register.register_sheet import RegisterSheet
from questionnaires.settings import Settings
from questionnaires.words import counted, key, listed, quoted

_MOST_LISTED, _MOST_HINTS, _NEIGHBOURS = 2000, 300, 15
_ONE_BREAKER = "They are joined by name, and the study's substation is kept."
_TWO_BREAKERS = (
    "They are taken as two breakers. If they are one, correct it, or set "
    "level.substation.TEXT=NAME."
)


class Joining:
    def __init__(self, index: BreakerIndex, settings: Settings, diagnostics: Diagnostics) -> None:
        self._index, self._diagnostics = index, diagnostics
        self._picks = settings.picks("column", "Breakers")
        self._of_study = list(index.entries)
        self._registers: list[JoinedRegister] = []
        self._newcomers: list[Entry] = []
        self._conflicts: defaultdict[str, list[tuple[Entry, Place, str]]] = defaultdict(list)

    def conflict(self, kind: str, entry: Entry, place: Place, detail: str) -> None:
        """Conflicts of one `kind` share a warning, which ends with that text."""
        self._conflicts[kind].append((entry, place, detail))

    def join(self, listing: RegisterSheet) -> JoinedRegister:
        index, records = self._index, listing.records
        directory = Directory(index.entries, index.origins.assumed)
        place_header = records.header_of("substation") if "substation" in records else ""
        if not place_header and (column := substation_column(listing, directory)):
            place_header, listing.substations = column
        self._respell(listing, directory)
        ids = listing.ids()
        live = [row for row in ids if row not in listing.idle]
        rows = live + [row for row in ids if row in listing.idle]
        only_id = key(self._picks.get(key(records.header_of("id")), "")) == "id"
        header, found = best_matches(listing, rows, directory, only_id)
        found = self._believed(listing, found, directory)
        claimed: dict[Entry, int] = {}
        newcomers = []
        for row in rows:
            if row not in found:
                newcomers.append(Entry(ids[row], listing.substations[row], [(listing, row)]))
            elif (first := claimed.setdefault(entry := found[row].entry, row)) == row:
                entry.rows.append((listing, row))
                entry.substation = entry.substation or listing.substations[row]
            elif row not in listing.idle:
                both = f"rows {records.numbers[first] + 1} and {records.numbers[row] + 1}"
                outcome = "Only the first row counts. Keep one row for each breaker."
                self.conflict(outcome, entry, records.at(row, "id"), f"{both} both stand for it")
        newcomers = [entry for entry in newcomers if entry.rows[0][1] not in listing.idle]
        index.add(newcomers)
        index.listings.append(listing)
        self._newcomers += newcomers
        by = " and ".join(dict.fromkeys(quoted(text) for text in (place_header, header) if text))
        matched = sum(row not in listing.idle for row in claimed.values())
        joined = JoinedRegister(records.sheet.file, records.sheet.name, by, len(live), matched)
        self._registers.append(joined)
        return joined

    def _respell(self, listing: RegisterSheet, directory: Directory) -> None:
        """Give the register's substations the study's names."""
        names = {name: directory.substation_like(name) or name for name in set(listing.substations)}
        listing.substations = [names[name] for name in listing.substations]
        if others := [f"{quoted(a)} as {b}" for a, b in names.items() if loosely(a) != loosely(b)]:
            self._diagnostics.notice(
                listing.records.header_place(), f"Substations read: {listed(sorted(others))}."
            )

    def _believed(
        self, listing: RegisterSheet, found: dict[int, Found], directory: Directory
    ) -> dict[int, Found]:
        """A name in another substation is another breaker, unless the two files name their
        substations differently altogether."""
        named_alike = any(loosely(name) in directory.substations for name in listing.substations)
        agreeing = {match.entry for match in found.values() if not match.elsewhere}
        claims = Counter(match.entry for row, match in found.items() if row not in listing.idle)
        # A spare that stands in no substation is not the breaker of that name which does.
        stored = {row for row in listing.idle if not listing.substations[row]}
        found = {r: m for r, m in found.items() if r not in stored or not any(listing.substations)}
        believed = {row: match for row, match in found.items() if not match.elsewhere}
        for row, (entry, elsewhere) in found.items():
            if not elsewhere or entry in agreeing or claims[entry] > 1:
                continue
            outcome = _TWO_BREAKERS if named_alike else _ONE_BREAKER
            if not named_alike:
                believed[row] = found[row]
            if row not in listing.idle or row in believed:
                here, there = quoted(listing.substations[row]), quoted(entry.substation)
                detail = f"the register puts it in {here}, the study in {there}"
                self.conflict(outcome, entry, listing.records.at(row, "substation"), detail)
        return believed

    def report(self) -> None:
        if not self._registers:
            return
        diagnostics, own = self._diagnostics, self._index.own
        # A list of retired breakers alone is not expected to match.
        current = [register for register in self._registers if register.breakers]
        for register in current:
            (diagnostics.notice if register.matched else diagnostics.warning)(
                Place(register.file, register.sheet),
                f"{register.matched:,} of its {counted(register.breakers, 'breaker')} matched the "
                f"study's, by {register.by}."
                + " If another column holds the study's names, set column.Breakers.HEADER=id."
                * (not register.matched),
            )
        extra = [entry for entry in self._newcomers if entry.in_service]
        live = [entry for entry in self._of_study if current and entry.in_service]
        unmatched = [entry for entry in live if all(listing is own for listing, _ in entry.rows)]
        mismatches = list(self._report_conflicts())[:_MOST_LISTED]
        mismatches += self._report_extra(extra, unmatched)
        mismatches += self._report_unmatched(unmatched, extra)
        diagnostics.matches = [
            Matched(entry.id, entry.substation, name, str(listing.records.at(row, "id")))
            for entry in self._of_study
            for listing, row in entry.rows
            if listing is not own and (name := listing.names[row])
        ]
        conflicts = sum(map(len, self._conflicts.values()))
        diagnostics.join = Join(self._registers, len(extra), len(unmatched), conflicts, mismatches)

    def _report_conflicts(self) -> Iterator[Mismatch]:
        for outcome, found in self._conflicts.items():
            cases = "; ".join(f"{entry.id}: {detail}" for entry, _, detail in found[:3])
            more = f"; and {len(found) - 3:,} more" * (len(found) > 3)
            message = f"{counted(len(found), 'conflict')} ({cases}{more}). {outcome}"
            self._diagnostics.warning(found[0][1], message)
            for entry, place, detail in found:
                text = f"{detail}. {outcome}"
                yield Mismatch("conflict", entry.id, entry.substation, str(place), None, text)

    def _report_extra(self, extra: Sequence[Entry], unmatched: Sequence[Entry]) -> list[Mismatch]:
        components = self._index.components
        mismatches = []
        for entry, near in _with_nearest(extra, unmatched):
            listing, row = entry.rows[0]
            other = components.get(listing.names[row] or "")
            detail = f"the study has a {other.type} of this name" if other else ""
            called = [label for label in _labels(entry)[1:] if label]
            detail = detail or (f"also called {listed(map(quoted, called), 2)}" if called else "")
            place = str(listing.records.at(row, "id"))
            mismatches.append(
                Mismatch("only in the register", entry.id, entry.substation, place, near, detail)
            )
        if extra:
            effect = "with an estimated impact, and marked" if components else "as well"
            self._diagnostics.warning(
                extra[0].at("id"),
                f"Only in the register: {_names(len(extra), mismatches)}. They are ranked "
                f"{effect}. Where the study has one under another name, write both alike.",
            )
        return mismatches

    def _report_unmatched(
        self, unmatched: Sequence[Entry], extra: Sequence[Entry]
    ) -> list[Mismatch]:
        def place(entry: Entry) -> Place:
            origins = self._index.origins.components
            return entry.at("id") if entry.rows else origins[str(entry.component)]("id")

        mismatches = [
            Mismatch("only in the study", entry.id, entry.substation, str(place(entry)), near)
            for entry, near in _with_nearest(unmatched, extra)
        ]
        if unmatched:
            self._diagnostics.warning(
                place(unmatched[0]),
                f"In no register: {_names(len(unmatched), mismatches)}. They keep what the study "
                "says of them.",
            )
        return mismatches


def _names(count: int, mismatches: Sequence[Mismatch]) -> str:
    hints = [(m.id, f"nearest: {m.nearest}" if m.nearest else m.detail) for m in mismatches[:5]]
    names = [f"{name} [{hint}]" if hint else name for name, hint in hints]
    more = f" and {count - 5:,} more" * (count > 5)
    return f"{counted(count, 'breaker')} ({listed(names)}{more})"


def _labels(entry: Entry) -> list[str]:
    """What an entry is called: by its id, and in a register's other columns of names."""
    found = [entry.name]
    for listing, row in entry.rows:
        header = listing.records.header
        for position in (i for i, match in header.outranked.items() if match.column.name == "id"):
            found.append(own_name(entry.substation, str(listing.records.cell(row, position))[:200]))
    return found


def _may_be_one_place(one: str, other: str) -> bool:
    a, b = sorted((loosely(one), loosely(other)), key=len)
    return a in b or bool(get_close_matches(a, [b], 1, 0.75))


def _with_nearest(
    entries: Sequence[Entry], others: Sequence[Entry]
) -> list[tuple[Entry, str | None]]:
    """Comparing every pair would take hours, so among many only neighbours in order are tried."""
    by_label = sorted((key(label), n) for n, other in enumerate(others) for label in _labels(other))
    by_station = defaultdict(list)
    for other in others:
        by_station[loosely(other.substation)].append(other)

    def near(entry: Entry) -> str | None:
        local = by_station[loosely(entry.substation)][: 4 * _NEIGHBOURS] if entry.substation else []
        at = [bisect_left(by_label, (key(label), 0)) for label in _labels(entry)]
        around = [
            others[n] for i in at for _, n in by_label[max(i - _NEIGHBOURS, 0) : i + _NEIGHBOURS]
        ]
        # The same name in another substation is no likely twin.
        around = [o for o in around if _may_be_one_place(entry.substation, o.substation)]
        for pool, cutoff in ((local, 0.8), (around, 0.8), (local, 0.5), (around, 0.6)):
            ids = {loosely(label): other.id for other in pool for label in _labels(other)}
            for label in _labels(entry):
                if found := get_close_matches(loosely(label), ids, 1, cutoff):
                    return ids[found[0]]
        return None

    shown = enumerate(entries[:_MOST_LISTED])
    return [(entry, near(entry) if n < _MOST_HINTS else None) for n, entry in shown]
