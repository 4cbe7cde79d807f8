"""Load-point indices and minimal cut sets."""

from collections import Counter

from questionnaires.words import counted
from service.decision.network.results import LoadPoint, LoadPoints
from service.reports.document import OUTAGES, Document, Field, Table, figure, percent, table_of

_LOAD = Field("id", "Load")
_LOADS = (_LOAD, *OUTAGES, Field("cut_sets", "Cut sets", "count"), Field("by_order", "By order"))
_MODES = (_LOAD, Field("mode", "Mode"), *OUTAGES)
_SETS = (Field("load", "Load"), Field("order", "Order", "count"), Field("components", "Components"))


def load_points_document(result: LoadPoints) -> Document:
    def by_order(load: LoadPoint) -> str:
        orders = Counter(map(len, load.cut_sets))
        return " + ".join(str(orders[n + 1]) for n in range(result.max_cut_set_order))

    cells = {"cut_sets": lambda load: len(load.cut_sets), "by_order": by_order}
    main = table_of("Load points", _LOADS, result.loads, cells)
    rows = [(load.id, len(c), " + ".join(c)) for load in result.loads for c in load.cut_sets]
    modes = [
        (x.id, mode, m.frequency_per_yr, m.outage_h_per_yr)
        for x in result.loads
        for mode, m in x.by_mode.items()
    ]
    worst = max(result.loads, key=lambda load: load.outage_h_per_yr)
    note = "The loss of all components of a set parts the load from every source."
    by_mode = Table("By failure mode", _MODES, modes * (len(worst.by_mode) > 1))
    blocks = [main, by_mode, Table("Cut sets", _SETS, rows, note, most=300)]
    lead = (
        f"{worst.id} is out longest: {figure(worst.outage_h_per_yr)} h a year, in "
        f"{figure(worst.frequency_per_yr)} interruptions."
    )
    facts = [
        ("Outage time from the highest order", percent(result.highest_order_share)),
        ("Loads", f"{len(result.loads):,}"),
        ("Cut sets", f"{len(rows):,}, of up to {counted(result.max_cut_set_order, 'component')}"),
    ]
    return Document("Load points and cut sets", lead, main, blocks, result.warnings, facts=facts)
