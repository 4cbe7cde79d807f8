"""A substation's bays as one update, and what follows for the breakers that stand in them."""

from collections.abc import Sequence
from itertools import count

from questionnaires.amendments import REMOVED, SPARE, Row, key_of
from questionnaires.names import place_of
from questionnaires.network.layouts import needs_second_breaker
from questionnaires.network.schema import BAYS
from questionnaires.register.breakers import Breaker
from questionnaires.study import Study
from service.study.editor import Editor, refusal

_BREAKERS = ("breaker", "second_breaker")
_BARE = {"id", "substation", SPARE}
LOAD_COLUMNS = ("load_kw", "customers")


def bays_of(study: Study, substation: str) -> list[Row]:
    """From the files, or as they were entered."""
    return study.tables.keyed(BAYS).get((substation.casefold(),), [])


def stands_in(breaker: Breaker, bay: Row, column: str) -> bool:
    named = place_of(str(bay["substation"]), str(bay.get(column)))
    return named == breaker.origin.place


def load_bay(bays: Sequence[Row], breaker: Breaker) -> Row | None:
    """The bay whose load is the breaker's own."""
    own = (bay for bay in bays if bay.get("kind") == "load" and stands_in(breaker, bay, "breaker"))
    return next(own, None)


def bays_to_change(editor: Editor, substation: str) -> list[Row]:
    entered = editor.rows.get((BAYS.name, (substation.casefold(),)))
    return [dict(bay) for bay in entered or bays_of(editor.study, substation)]


def set_layout(editor: Editor, name: str, typed: Sequence[Row]) -> None:
    """Without bays the layout is removed. A column that they do not name stays as it was."""
    name, network = editor.spelt(name), editor.study.network
    old = {bay["bay"]: bay for bay in bays_of(editor.study, name)}
    modelled = {c.substation.casefold() for c in network.components} if network else ()
    if not old and name.casefold() in modelled:
        raise refusal(f"The network has {name} already. Choose another name.")
    new = [old.get(bay["bay"], {}) | bay for bay in _completed(editor, name, typed)]
    before, after = (
        [editor.at(name, str(bay.get(column))) for bay in bays for column in _BREAKERS]
        for bays in (old.values(), new)
    )
    left = [breaker for breaker in before if breaker and breaker not in after]
    for bay, column in ((bay, column) for bay in new for column in _BREAKERS if bay.get(column)):
        if editor.at(name, own := str(bay[column])):
            continue
        was = editor.at(name, str(old.get(bay["bay"], {}).get(column)))
        if was and was in left and editor.entered(was):
            editor.move(was, name, own)
            left.remove(was)
        else:
            editor.put("Breakers", [{"id": own, "substation": name}])
    for breaker in left:
        # One that the layout has made goes with it. Its edits wait, in case it comes back.
        if (key := editor.entered(breaker)) and editor.rows[key][0].keys() <= _BARE:
            del editor.rows[key]
            editor.told.append(f"{breaker.id} goes with its bay.")
    key = BAYS.name, key_of(BAYS.name, {"substation": name})
    filed = key in editor.study.tables.overruled or (old and key not in editor.rows)
    editor.rows[key] = new or [{"substation": name, REMOVED: True}] * bool(filed)
    editor.told.insert(0, f"Layout of {name} {'saved' if new else 'removed'}.")


def _completed(editor: Editor, name: str, typed: Sequence[Row]) -> list[Row]:
    """Bays and breakers that are left without a name get one."""
    taken = {bay.get(column) for bay in typed for column in _BREAKERS}
    names = (f"{name}-Q{number}" for number in count(1))
    free = (text for text in names if text not in taken and not editor.at(name, text))
    bays, place = [], 0
    for number, own in enumerate(typed, 1):
        bay = own | {"substation": name, "bay": own.get("bay") or f"Bay {number}"}
        coupler = own.get("kind") == "coupler"
        second = not coupler and needs_second_breaker(str(own["layout"]), place)
        for column in _BREAKERS[: 1 + bool(second or own.get("second_breaker"))]:
            bay[column] = editor.id_for(name, str(own.get(column) or next(free)))
        place += not coupler
        bays.append(bay)
    return bays


def rename_in_bays(editor: Editor, breaker: Breaker, name: str) -> None:
    bays = bays_to_change(editor, breaker.substation)
    for bay, column in ((b, c) for b in bays for c in _BREAKERS if stands_in(breaker, b, c)):
        bay[column] = name
        editor.put(BAYS.name, bays)
