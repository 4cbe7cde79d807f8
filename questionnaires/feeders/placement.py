"""What a study allows and forbids in the placement of devices."""

from questionnaires.feeders.schema import DEVICE
from questionnaires.feeders.sections import FeederSheets
from questionnaires.problems import Place
from questionnaires.settings import Settings
from questionnaires.tables.values import to_texts
from questionnaires.words import did_you_mean, key, quoted
from reliability.feeder.placement import DEFAULT_COSTS, Rules

_COUNTS = {
    "max_three_phase_reclosers": ("recloser", 3),
    "max_single_phase_reclosers": ("recloser", 1),
    "max_sectionalizers": ("sectionalizer", 0),
    "max_interrupters": ("interrupter", 0),
    "max_fuses": ("fuse", 0),
}


def read_rules(sheets: FeederSheets, settings: Settings) -> Rules:
    records, diagnostics = sheets.records, sheets.records.diagnostics

    def section(name: str) -> str:
        if name not in sheets.rows:
            hint = did_you_mean(name, sheets.rows)
            message = f"There is no section {quoted(name)}.{hint} Name sections by their id."
            raise ValueError(message)
        return name

    def pairs(column: str) -> list[tuple[str, str]]:
        others = records.convert(column, lambda value: list(map(section, to_texts(value, "|;,"))))
        return [
            (name, other)
            for name, row in sheets.rows.items()
            for other in others[row] or ()
            if other != name
        ]

    options = records.convert(
        "allowed", lambda value: [records.option(DEVICE, part) for part in to_texts(value, "|;,")]
    )
    allowed = {name: options[row] for name, row in sheets.rows.items() if options[row]}
    for head in sheets.heads:
        if set(allowed.pop(head.id, ())) - {head.device}:
            message = "A feeder's first device is kept as it is. Clear the cell."
            diagnostics.warning(sheets.at(head.id, "allowed"), message)
    conflicts = pairs("conflicts_with"), pairs("fuse_conflicts_with")
    if not any(options) and not diagnostics.error_count:
        diagnostics.error(
            records.header_place(),
            "No section has devices to choose from. Fill in the column allowed, as recloser|none.",
        )
    costs = dict(DEFAULT_COSTS)
    names = {key(f"{kind} {n}"): (kind, n) for kind in DEVICE.options for n in (1, 3)}
    for name, cost in settings.device_cost.items():
        if key(name) in names:
            costs[names[key(name)]] = cost
        else:
            diagnostics.error(
                Place(),
                f"device_cost.{name} names no device. Write it as device_cost.recloser.3 or "
                "device_cost.fuse.1.",
            )
    limits = {kind: getattr(settings, name) for name, kind in _COUNTS.items()}
    counts = {kind: most for kind, most in limits.items() if most is not None}
    return Rules(allowed, *conflicts, counts, costs)
