"""The rules for updates, whether they come from a page or through the API."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from questionnaires.amendments import Plain, Row, key_of
from questionnaires.names import place_of
from questionnaires.network.schema import BAYS
from questionnaires.register.breakers import RETIRED, Breaker
from questionnaires.register.schema import RIVALS
from questionnaires.register.status import IN_SERVICE, is_status
from questionnaires.study import Study
from questionnaires.words import assigned, listed, show, show_cell
from service.study import layouts
from service.study.content import Adopted, Difference
from service.study.editor import ADDED_BY_HAND, Editor, refusal
from service.study.updates import Rows, Update
from service.study.work_done import correct_work


def text_of(study: Study, breaker: Breaker, column: str) -> str:
    """A value as forms show it. The load of a breaker in a layout is that of its bay."""
    if column in layouts.LOAD_COLUMNS and breaker.origin.component:
        bay = layouts.load_bay(layouts.bays_of(study, breaker.substation), breaker)
        return show(bay.get(column)) if bay else show_cell(breaker.cell(column))
    return show_cell(breaker.cell(column))


def update_breakers(editor: Editor, updates: Sequence[Update], seen: Study | None) -> None:
    study, given = editor.study, dict[str, Row]()
    for update in updates:
        given.setdefault(editor.named(update.name, seen).key, {})[update.column] = update.value
    for key, values in given.items():
        _rename(editor, study.by_key[key], values)
        editor.set(study.by_key[key], values, editor.by_hand)
    tried, unused = study.tried({key: editor.edits[key] for key in given}), []
    counting = {column.name: column for column in study.columns if not column.dormant}
    # What cannot be read is left to the check of the whole study, which says why.
    for key in (key for key in given if not tried[key].unread.keys() & given[key].keys()):
        old, new, values = study.by_key[key], tried[key], given[key]
        for name in (name for name in values if name in counting):
            cell, was = new.cell(name), text_of(study, old, name)
            # A text such as 1.500 or 03/04/2020 must not change its meaning with the next file.
            if cell and counting[name].kind in ("number", "date") and isinstance(values[name], str):
                values[name] = new.as_update(name)
            if was != show_cell(cell):
                editor.differences.append(Difference("changed", old.id, name, was, show_cell(cell)))
        editor.set(old, dict(_implied(editor, old, new, values)) | values, editor.by_hand)
        correct_work(editor, old, new, values)
        loads = {
            n: new.values.get(n) for n in layouts.LOAD_COLUMNS if n in counting and n in values
        }
        if loads and old.origin.component and not _load_set(editor, old, loads):
            unused.append(old.id)
    if changed := {study.by_key[key].id: values for key, values in given.items() if values}:
        first, *others = changed.values()
        told = f": {listed(assigned(*cell) for cell in first.items())}"
        told *= all(other == first for other in others)
        editor.told.append(f"Attributes of {listed(changed)} updated{told}.")
    if unused:
        message = f"That changes no figure for {listed(unused)}, as the network's own loads count."
        editor.told.append(message)


def _rename(editor: Editor, breaker: Breaker, values: Row) -> None:
    """The row of one that no file lists moves, so that a later file finds it there."""
    movable = editor.entered(breaker) and not breaker.origin.component
    station = values.pop("substation", breaker.substation) if movable else breaker.substation
    name = show(values.pop("id", breaker.id))
    if (name, station) != (breaker.id, breaker.substation):
        name = breaker.origin.name if name == breaker.id else name
        new = editor.move(breaker, editor.spelt(show(station)), name)
        editor.edits.get(breaker.key, {}).pop("substation", None)
        editor.differences.append(Difference("changed", new, "id", breaker.id, new))
        layouts.rename_in_bays(editor, breaker, new)


def _implied(editor: Editor, old: Breaker, new: Breaker, given: Row) -> Iterator[tuple[str, Plain]]:
    """Cells that would contradict the new ones go with them."""
    study, has_monitor = editor.study, bool(new.values.get("monitored"))
    dated = any(c.name == "monitored_since" and not c.dormant for c in study.columns)
    if "monitored" in given and not has_monitor:
        if new.monitored_since:
            yield "monitored_since", None
    elif dated and "monitored_since" in given and new.monitored_since and not has_monitor:
        yield "monitored", (has_monitor := True)
    if has_monitor and not (old.values.get("monitored") or new.in_service or old.in_service):
        raise refusal(f"It is {new.state}, so no monitor can be fitted to it.", old.id)
    if "retired" in given and new.retired != old.retired and any(map(is_status, study.columns)):
        if new.retired and new.retired.first <= study.known_on:
            if new.status == IN_SERVICE or (editor.by_hand and not new.status):
                yield "status", "decommissioned"
        elif old.retired and new.status == "decommissioned":
            yield "status", IN_SERVICE
    if "status" in given and new.status == IN_SERVICE != old.status and new.state == RETIRED:
        yield "retired", None


def _load_set(editor: Editor, breaker: Breaker, loads: Row) -> bool:
    """Whether it has a bay to take them. An asset system's blank says nothing of that."""
    bays = layouts.bays_to_change(editor, breaker.substation)
    loads = {name: value for name, value in loads.items() if editor.by_hand or value is not None}
    if (bay := layouts.load_bay(bays, breaker)) and any(loads[n] != bay.get(n) for n in loads):
        bay |= loads
        editor.put(BAYS.name, bays)
    return bool(bay) or not any(loads.values())


def set_rows(editor: Editor, update: Rows) -> None:
    table, name, rows = update.table, update.name, list(update.rows)
    if table == BAYS.name:
        layouts.set_layout(editor, name, rows)
    elif table == "Breakers":
        _add(editor, rows[0]) if rows else _delete(editor, editor.named(name))
    elif rows:
        editor.put(table, rows)
        told = "Failure data of the type {} saved." if table == "Types" else "Level {} added."
        editor.told.append(told.format(name))
    else:
        editor.rows.pop((table, key_of(table, {"type": name})), None)
        editor.told.append(f"The failure data entered for the type {name} are taken back.")


def _add(editor: Editor, row: Row) -> None:
    station = editor.spelt(show(row.get("substation")))
    name = editor.free_id(station, show(row.get("id")))
    implied: Row = {"monitored": "yes"} if row.get("monitored_since") else {}
    editor.put(
        "Breakers", [implied | row | {"id": name, "substation": station, ADDED_BY_HAND: True}]
    )
    # Edits that have waited for a breaker of that name must not overrule what was just typed.
    for key in (key for key in editor.edits if editor.keys.get(key) == place_of(station, name)):
        editor.edits[key] = {
            n: v for n, v in editor.edits[key].items() if not {n, RIVALS.get(n)} & row.keys()
        }
    editor.differences.append(Difference("added", name))
    editor.told.append(f"Breaker {name} added.")


def _delete(editor: Editor, breaker: Breaker) -> None:
    if not (key := editor.entered(breaker)):
        raise refusal("Your files list it. Retire it, or take it out of them.", breaker.id)
    if breaker.origin.component:
        raise refusal("It stands in the network. Remove its bay first.", breaker.id)
    del editor.rows[key]
    editor.edits.pop(breaker.key, None)
    editor.differences.append(Difference("gone", breaker.id))
    editor.told.append(f"Breaker {breaker.id} deleted.")


def adopted_now(editor: Editor, plan: Adopted) -> Adopted:
    """With the keys of its breakers, and of those whose monitors it does not pay for."""
    monitors = []
    for own in plan.monitors:
        breaker = editor.at(own.substation, own.id) or editor.study.named(own.id)
        monitors.append(replace(own, key=editor.pin(breaker) if breaker else None))
    planned = {own.key for own in monitors}
    had = (b for b in editor.study.listed if b.monitored and b.key not in planned)
    return replace(plan, monitors=monitors, monitored=[editor.pin(breaker) for breaker in had])
