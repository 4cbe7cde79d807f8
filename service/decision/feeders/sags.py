"""Voltage sags at every node of a study's feeders."""

from collections.abc import Sequence

import numpy as np

from questionnaires import InputError, InputFile
from questionnaires.problems import Diagnostics
from questionnaires.study import read_study
from questionnaires.words import quoted
from reliability.feeder import sags as engine
from service.decision.feeders.indices import drawing_of
from service.decision.feeders.results import NodeSags, SagResult
from service.decision.inputs import Overrides

_BINNED_NODES = 2000


def sags(
    study: Sequence[InputFile],
    settings: Overrides | None = None,
    *,
    registers: Sequence[InputFile] = (),
) -> SagResult:
    diagnostics = Diagnostics()
    read = read_study(study, settings, diagnostics, needs="sags", registers=registers)
    given = read.sags
    wanted = read.settings.sag_node
    if given and wanted and wanted not in (*given.feeders.supplies, *given.feeders.node):
        message = f"sag_node is {quoted(wanted)}, but no section has that node. Correct it."
        diagnostics.error(read.tables.place, message)
    diagnostics.raise_errors()
    assert given and read.feeders
    try:
        found = engine.sags(given)
    except engine.UnclearedFaultError as error:
        message = (
            f"No device clears a fault of {error.current_a:.3g} A on {quoted(error.section)}. "
            "Check the pickup currents above it, and the impedances."
        )
        raise InputError.at(read.feeders.at(error.section, "id"), message) from None
    feeders, skip = given.feeders, len(given.feeders.supplies)
    rows = {node: i for i, node in enumerate(feeders.supplies)}
    rows |= {node: skip + i for node, i in feeders.node.items()}
    customers = np.concatenate((np.zeros(skip), feeders.customers))
    by_depth, severe = found.by_depth_and_duration.sum(axis=2), found.above_severity_ratio[:, 0]
    counts = by_depth.sum(axis=1), severe, by_depth[:, :14].sum(axis=1)
    table = np.column_stack((customers, *counts, found.low_voltage, found.low_voltage_severe))
    shown = wanted or max(rows, key=lambda node: round(severe[rows[node]], 9))
    all_bins = len(rows) <= _BINNED_NODES
    if not all_bins:
        diagnostics.notice(
            read.tables.place,
            f"With over {_BINNED_NODES:,} nodes, depth and duration are listed for one only. "
            "Choose it with sag_node.",
        )
    nodes = [
        NodeSags(
            node,
            *table[row].tolist(),
            found.above_severity_ratio[row].tolist(),
            _bins(found, row) if all_bins or node == shown else None,
        )  # type: ignore[call-arg]
        for node, row in rows.items()
    ]
    own = table[list(rows.values())]
    weights = own[:, 0] if customers.any() else None
    _, sarfi_90, mean_severe, sarfi_70, *_ = np.average(own, axis=0, weights=weights).tolist()
    return SagResult(
        nodes,
        sarfi_70,
        sarfi_90,
        mean_severe,
        shown,
        read.settings.tolerance_curve,
        sorted(given.tolerance.steps),
        drawing_of(feeders),
        diagnostics.remarks(),
    )


def _bins(found: engine.Sags, row: int) -> list[tuple[float, float, float]]:
    counts = found.by_depth_and_duration[row]
    depth, duration = np.nonzero(counts)
    voltages, seconds = engine.DEPTH_EDGES_PU[depth].round(2), engine.DURATION_EDGES_S[duration]
    columns = voltages, seconds, counts[depth, duration]
    return list(zip(*(column.tolist() for column in columns), strict=True))
