"""Load-point indices and minimal cut sets."""

from collections import Counter

from questionnaires.words import counted
from service.decision.network.results import LoadPoints
from service.reports.document import Document, Field, Table, figure, percent

_LOADS = (
    Field("id", "Load"),
    Field("frequency_per_yr", "Interruptions", "number", "per yr"),
    Field("outage_h_per_yr", "Outage time", "number", "h/yr"),
    Field("cut_sets", "Cut sets", "count"),
    Field("by_order", "By order"),
)
_MODES = (_LOADS[0], Field("mode", "Mode"), *_LOADS[1:3])
_CUT_SETS = (
    Field("load", "Load"),
    Field("order", "Order", "count"),
    Field("components", "Components"),
)


def load_points_document(result: LoadPoints) -> Document:
    loads = []
    for load in result.loads:
        orders = Counter(map(len, load.cut_sets))
        by_order = " + ".join(str(orders[n + 1]) for n in range(result.max_cut_set_order))
        loads.append(
            (load.id, load.frequency_per_yr, load.outage_h_per_yr, len(load.cut_sets), by_order)
        )
    rows = [(load.id, len(c), " + ".join(c)) for load in result.loads for c in load.cut_sets]
    modes = [
        (x.id, mode, m.frequency_per_yr, m.outage_h_per_yr)
        for x in result.loads
        for mode, m in x.by_mode.items()
    ]
    worst = max(result.loads, key=lambda load: load.outage_h_per_yr)
    note = "The loss of all components of a set parts the load from every source."
    main = Table("Load points", _LOADS, loads)
    return Document(
        "Load points and cut sets",
        f"{worst.id} is out longest: {figure(worst.outage_h_per_yr)} h a year, in "
        f"{figure(worst.frequency_per_yr)} interruptions.",
        main,
        [
            main,
            Table("By failure mode", _MODES, modes * (len(worst.by_mode) > 1)),
            Table("Cut sets", _CUT_SETS, rows, note, most=300),
        ],
        result.warnings,
        facts=[
            ("Outage time from the highest order", percent(result.highest_order_share)),
            ("Loads", f"{len(loads):,}"),
            (
                "Cut sets",
                f"{len(rows):,}, of up to {counted(result.max_cut_set_order, 'component')}",
            ),
        ],
    )
