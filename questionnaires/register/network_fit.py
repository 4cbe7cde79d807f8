"""Where the study's own list of breakers and its network disagree."""

from collections.abc import Sequence

from questionnaires.problems import Diagnostics
from questionnaires.register.breaker_index import BreakerIndex
from questionnaires.register.breakers import Breaker
from questionnaires.words import counted, key, listed, quoted

_SINGLY = 10


def report_fit(index: BreakerIndex, breakers: Sequence[Breaker], diagnostics: Diagnostics) -> None:
    absent: list[Breaker] = []
    own = [b for b in breakers if b.in_service and b.origin.rows[0][0].is_own]
    unlisted = [entry for entry in index.entries if not entry.rows]
    twins = {key(entry.name).lstrip("0"): entry.id for entry in unlisted}
    moved: dict[tuple[str, str], list[Breaker]] = {}
    for breaker in own:
        if component := breaker.origin.component:
            there = index.components[component].substation
            if there and there != breaker.substation and key(there) != key(breaker.substation):
                moved.setdefault((breaker.substation, there), []).append(breaker)
        elif other := index.components.get(breaker.id):
            diagnostics.error(
                index.origins.components[breaker.id]("type"),
                f"{quoted(breaker.id)} is in Breakers, but here it is a {other.type}. Correct one "
                "of them.",
            )
        elif twin := twins and twins.get(key(breaker.origin.name).lstrip("0")):
            advice = f"The network has {quoted(twin)}; if that is meant, write both alike."
            _report_absent([breaker], advice, diagnostics)
        elif not breaker.monitored and breaker.load_kw is None:
            absent.append(breaker)
    for group in [absent] if len(absent) > _SINGLY else ([breaker] for breaker in absent):
        _report_absent(group, "Add it to Components under the same id.", diagnostics)
    for (here, there), entries in moved.items():
        diagnostics.warning(
            entries[0].at("substation"),
            f"Breakers puts {listed((e.id for e in entries), 5)} in {quoted(here)}, but the "
            f"network puts {'it' if len(entries) == 1 else 'them'} in {quoted(there)}. The impact "
            f"is that in {there}. Correct one of the two; if they are different breakers, give "
            "each a row in Breakers.",
        )
    if unlisted:
        diagnostics.warning(
            index.origins.components[str(unlisted[0].component)]("id"),
            f"Breakers has no row for {listed((e.id for e in unlisted), 5)}. They count in the "
            "network but are not ranked. Add rows to rank them.",
        )
    if idle := [b for b in breakers if b.origin.component and not b.in_service]:
        diagnostics.warning(
            idle[0].at("status" if idle[0].status else "retired"),
            f"The network still has {counted(len(idle), 'breaker')} not in service "
            f"({listed((e.id for e in idle), 5)}). They count there but are not ranked. Correct "
            "the status, or the network.",
        )


def _report_absent(entries: list[Breaker], advice: str, diagnostics: Diagnostics) -> None:
    listing, row = entries[0].origin.rows[0]
    who = listed((quoted(entry.id) for entry in entries), 5)
    diagnostics.warning(
        listing.records.at(row, "id"),
        f"{f'Each of {who}' if len(entries) > 1 else who} is not in the network, so its system "
        f"impact is estimated from the others', and marked. {advice}",
    )
