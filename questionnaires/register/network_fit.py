"""Where the study's own list of breakers and its network disagree."""

from questionnaires.problems import Findings
from questionnaires.register.roster import Entry, Roster
from questionnaires.words import counted, key, listed, quoted


def report_fit(roster: Roster, monitored: set[str], findings: Findings) -> None:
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
            findings.error(
                roster.origins.components[entry.id]("type"),
                f"{quoted(entry.id)} is in Breakers, but here it is a {other.type}. Correct one "
                "of them.",
            )
        elif entry.id not in monitored:
            _report_absent(entry, twins.get(key(entry.name).lstrip("0")), findings)
    for (here, there), entries in moved.items():
        listing, row = entries[0].rows[0]
        findings.warning(
            listing.records.at(row, "substation"),
            f"Breakers puts {listed((e.id for e in entries), 5)} in {quoted(here)}, but the "
            f"network puts {'it' if len(entries) == 1 else 'them'} in {quoted(there)}. The impact "
            f"is that in {there}. Correct one of the two; if they are different breakers, give "
            "each a row in Breakers.",
        )
    if unlisted:
        findings.warning(
            roster.origins.components[str(unlisted[0].component)]("id"),
            f"Breakers has no row for {listed((e.id for e in unlisted), 5)}. They count in the "
            "network but are not ranked. Add rows to rank them.",
        )
    if idle := [entry for entry in roster.entries if entry.component and not entry.in_service]:
        findings.warning(
            idle[0].at("status"),
            f"The network still has {counted(len(idle), 'breaker')} not in service "
            f"({listed((e.id for e in idle), 5)}). They count there but are not ranked. Correct "
            "the status, or the network.",
        )


def _report_absent(entry: Entry, twin: str | None, findings: Findings) -> None:
    advice = (
        f"The network has {quoted(twin)}; if that is meant, write both alike."
        if twin
        else "Add it to Components under the same id."
    )
    listing, row = entry.rows[0]
    findings.warning(
        listing.records.at(row, "id"),
        f"{quoted(entry.id)} is not in the network, so its system impact is not known. It gets "
        f"the mean impact and is marked. {advice}",
    )
