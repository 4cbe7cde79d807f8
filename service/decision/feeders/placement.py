"""The best devices for a study's feeders."""

from collections.abc import Mapping, Sequence
from operator import mul

from questionnaires import InputFile
from questionnaires.feeders.placement import read_rules
from questionnaires.problems import Diagnostics, Place
from questionnaires.settings import Settings
from questionnaires.study import read_study
from reliability.feeder import Feeders
from reliability.feeder.indices import Indices, indices
from reliability.feeder.placement import Choice, Placement, cost_of
from reliability.feeder.protection import calls_on_heads
from reliability.programs import ProgramLimitError
from service.decision.errors import NoAnswerError
from service.decision.feeders.indices import drawing_of, evaluate
from service.decision.feeders.results import CurvePoint, Placed
from service.decision.feeders.supply_outages import SupplyOutages
from service.decision.inputs import Overrides, Progress, no_progress

_INDICES = {"saifi": "customers", "asifi": "load_kw"}
"""Each with the column that weighs its nodes."""


def place(
    study: Sequence[InputFile],
    settings: Overrides | None = None,
    progress: Progress = no_progress,
    *,
    registers: Sequence[InputFile] = (),
) -> Placed:
    """The setting `minimize` chooses the goal."""
    diagnostics = Diagnostics()
    read = read_study(study, settings, diagnostics, needs="feeders", registers=registers)
    sheets, chosen = read.feeders, read.settings
    rules = read_rules(sheets, chosen) if sheets else None
    targets = _given(saifi=chosen.max_saifi, asifi=chosen.max_asifi)
    if sheets:
        _check_goal(sheets.feeders, chosen, targets, diagnostics)
    diagnostics.raise_errors()
    assert sheets and rules
    feeders, supplies = sheets.feeders, SupplyOutages(read, diagnostics)

    def figures(of: Feeders, supplied: bool = True) -> Indices:
        return indices(of, evaluate(of, sheets, supplies.outages(of) if supplied else {}))

    before, own = figures(feeders), figures(feeders, supplied=False)
    per_call = {name: supplies.per_call(getattr(feeders, by)) for name, by in _INDICES.items()}
    calls = calls_on_heads(feeders, sheets.practice)
    # The program leaves out those of the supply's outages that no device changes.
    offset = {
        name: (getattr(before, name) or 0)
        - (getattr(own, name) or 0)
        - sum(sum(map(mul, shares, calls[head])) for head, shares in per_call[name].items())
        for name in _INDICES
    }
    index = chosen.minimize if chosen.minimize != "cost" else next(iter(targets))
    progress("Choosing devices", 0.1)
    try:
        program = Placement(feeders, sheets.practice, rules, per_call)
        reduced = {name: most - offset[name] for name, most in targets.items()}
        choice, met = _solve(program, chosen, index, reduced)
        curve = _curve(program, chosen, index, choice, progress) if chosen.placement_curve else []
    except ProgramLimitError as error:
        raise NoAnswerError(str(error)) from None
    placed = feeders.with_devices(choice.devices)
    after = figures(placed)
    # Remote switching can bring the true index under a target that the program misses.
    met = met or all(getattr(after, name) <= most for name, most in targets.items())
    if not met:
        diagnostics.warning(
            Place(),
            "The target cannot be reached within the rules. These devices come as near as can be.",
        )
    promised = choice.values[index]
    if abs(getattr(after, index) - offset[index] - promised) > 1e-7 * (1 + promised):
        diagnostics.warning(
            Place(),
            "Some customers are back within five minutes. The indices count that, but the "
            "program and its curve do not, so the choice is proven best only without it.",
        )
    devices = {s.id: (s.device, choice.devices[s.id]) for s in feeders.sections}
    changes = {name: (old, new) for name, (old, new) in devices.items() if old != new}
    return Placed(
        chosen.minimize,
        choice.devices,
        after.saifi,
        after.asifi,
        cost_of(placed, rules.costs),
        choice.gap,
        met,
        before,
        after,
        cost_of(feeders, rules.costs),
        changes,
        index,
        [CurvePoint(count, value + offset[index]) for count, value in curve],
        drawing_of(feeders),
        diagnostics.remarks(),
        chosen.currency,
    )


def _check_goal(
    feeders: Feeders, settings: Settings, targets: Mapping[str, float], diagnostics: Diagnostics
) -> None:
    if settings.minimize == "cost" and not targets:
        diagnostics.error(Place(), "The least cost needs a target. Set max_saifi or max_asifi.")
    for name, column in _INDICES.items():
        if name in (settings.minimize, *targets) and not getattr(feeders, column).any():
            message = f"{name.upper()} needs {column}, and no section has any. Fill it in."
            diagnostics.error(Place(), message)


def _solve(
    program: Placement, settings: Settings, index: str, targets: dict[str, float]
) -> tuple[Choice, bool]:
    budget = _given(cost=settings.max_device_cost, reclosers=settings.max_reclosers)
    seconds = settings.solver_time_limit_s
    goals = ("cost", index) if settings.minimize == "cost" else (index, "cost")
    if choice := program.solve(goals, budget | targets, seconds):
        return choice, True
    if targets and (choice := program.solve((*targets, "cost"), budget, seconds)):
        return choice, False
    raise NoAnswerError(
        "No choice of devices keeps all the rules. Check the counts and max_device_cost, "
        "conflicts_with, and whether allowed forces a recloser below a fuse."
    )


def _given(**caps: float | None) -> dict[str, float]:
    return {name: most for name, most in caps.items() if most is not None}


def _curve(
    program: Placement, settings: Settings, index: str, choice: Choice, progress: Progress
) -> list[tuple[int, float]]:
    """Without any cap on cost or on reclosers in all, so that it shows what more would buy."""
    most = max(round(choice.values["reclosers"]) + 2, 4)
    points = []
    for count in sorted({round(most * step / 10) for step in range(11)}):
        progress("Tracing the curve", 0.3 + 0.7 * count / most)
        if best := program.solve((index,), {"reclosers": count}, settings.solver_time_limit_s / 5):
            points.append((count, best.values[index]))
    return points
