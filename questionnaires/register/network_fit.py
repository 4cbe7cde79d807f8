"""Where the study's own list of breakers and its network disagree."""

from questionnaires.problems import Diagnostics
from questionnaires.register.breaker_index import BreakerIndex, Entry
from questionnaires.words import counted, key, listed, quoted

_SINGLY = 10


def report_fit(roster: BreakerIndex, needless: set[str], diagnostics: Diagnostics) -> None:
    """For the breakers in `needless`, the network has nothing to tell."""
    absent: list[Entry] = []
    own = [entry for entry in roster.listed if entry.rows[0][0] is roster.own]
    unlisted = [entry for entry in roster.entries if not entry.rows]
    twins = {key(entry.name).lstrip("0"): entry.id for entry in unlisted}
    moved: dict[tuple[str, str], list[Entry]] = {}
    for entry in own:
        if entry.component:
            there = roster.components[entry.component].substation
            if there and key(there) != key(entry.substation):
                moved.setdefault((entry.substation, there), []).append(entry)
        elif other := roster.components.get(entry.id):
            diagnostics.error(
                roster.origins.components[entry.id]("type"),
                f"{quoted(entry.id)} is in Breakers, but here it is a {other.type}. Correct one "
                "of them.",
            )
        elif twin := twins.get(key(entry.name).lstrip("0")):
            advice = f"The network has {quoted(twin)}; if that is meant, write both alike."
            _report_absent([entry], advice, diagnostics)
        elif entry.id not in needless:
            absent.append(entry)
    for group in [absent] if len(absent) > _SINGLY else ([entry] for entry in absent):
        _report_absent(group, "Add it to Components under the same id.", diagnostics)
    for (here, there), entries in moved.items():
        listing, row = entries[0].rows[0]
        diagnostics.warning(
            listing.records.at(row, "substation"),
            f"Breakers puts {listed((e.id for e in entries), 5)} in {quoted(here)}, but the "
            f"network puts {'it' if len(entries) == 1 else 'them'} in {quoted(there)}. The impact "
            f"is that in {there}. Correct one of the two; if they are different breakers, give "
            "each a row in Breakers.",
        )
    if unlisted:
        diagnostics.warning(
            roster.origins.components[str(unlisted[0].component)]("id"),
            f"Breakers has no row for {listed((e.id for e in unlisted), 5)}. They count in the "
            "network but are not ranked. Add rows to rank them.",
        )
    if idle := [entry for entry in roster.entries if entry.component and not entry.in_service]:
        diagnostics.warning(
            idle[0].at("status" if idle[0].status else "retired"),
            f"The network still has {counted(len(idle), 'breaker')} not in service "
            f"({listed((e.id for e in idle), 5)}). They count there but are not ranked. Correct "
            "the status, or the network.",
        )


def _report_absent(entries: list[Entry], advice: str, diagnostics: Diagnostics) -> None:
    listing, row = entries[0].rows[0]
    who = listed((quoted(entry.id) for entry in entries), 5)
    diagnostics.warning(
        listing.records.at(row, "id"),
        f"{f'Each of {who}' if len(entries) > 1 else who} is not in the network, so its system "
        f"impact is estimated from the others', and marked. {advice}",
    )
