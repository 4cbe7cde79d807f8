"""Load-point indices and minimal cut sets."""

from collections import Counter

from questionnaires.words import counted
from service.decision.results import LoadPoints
from service.reports.document import Document, Field, Table, figure

_LOADS = (
    Field("id", "Load"),
    Field("frequency_per_yr", "Interruptions", "number", "per yr"),
    Field("outage_h_per_yr", "Outage time", "number", "h/yr"),
    Field("cut_sets", "Cut sets", "count"),
    Field("by_order", "By order"),
)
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
    worst = max(result.loads, key=lambda load: load.outage_h_per_yr)
    note = "The loss of all components of a set parts the load from every source."
    main = Table("Load points", _LOADS, loads)
    return Document(
        "Load points and cut sets",
        f"{worst.id} is out longest: {figure(worst.outage_h_per_yr)} h a year, in "
        f"{figure(worst.frequency_per_yr)} interruptions.",
        main,
        [main, Table("Cut sets", _CUT_SETS, rows, note, most=300)],
        result.warnings,
        facts=[
            ("Loads", f"{len(loads):,}"),
            (
                "Cut sets",
                f"{len(rows):,}, of up to {counted(result.max_cut_set_order, 'component')}",
            ),
        ],
    )
