"""Any mix of edits, uploads, renames and reverts gives what a plain dictionary does."""

from copy import deepcopy

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from service.decision.editing.inventory import inventory_of
from service.store import studies
from tests.clients import Api
from tests.support import csv_file, sqlite_only

# The media differ, so that no breaker can pass for its namesake in another substation.
MEDIUM = {"Harbour": "air", "Quarry": "SF6", "Mill": "vacuum"}
PLACES = st.tuples(st.sampled_from(list(MEDIUM)), st.sampled_from(["Q1", "Q2"]))
VALUES = {"commissioned": ["1970", "1980", "1990"], "monitoring_cost": ["10", "20", "30"]}
CELLS = st.sampled_from([(column, text) for column in VALUES for text in (*VALUES[column], "")])
FILES = st.tuples(
    st.sets(st.sampled_from(list(VALUES))),
    st.dictionaries(PLACES, st.lists(CELLS, max_size=2).map(dict), min_size=2),
)
CHOICE = st.integers(0, 20)


class Study(RuleBasedStateMachine):
    """`breakers` has, for each place: what the file says, what it last said, and the edits."""

    api = editor = None

    def export(self, file):
        columns, rows = sorted(file[0]), file[1]
        table = [
            [*at, MEDIUM[at[0]], *(cells.get(c, "") for c in columns)] for at, cells in rows.items()
        ]
        return [csv_file("Breakers.csv", [["substation", "id", "medium", *columns], *table])]

    def take(self, file):
        columns, found = file[0], {}
        for place, cells in file[1].items():
            said = {column: text for column, text in cells.items() if column in columns and text}
            old = self.breakers.get(place, {"file": {}, "last": {}, "edits": {}, "added": False})
            edits, last = old["edits"], old["last"]
            if old["added"]:
                edits, last = {c: (t, "page") for c, t in old["file"].items()} | edits, {}
            edits = {
                column: (text, way)
                for column, (text, way) in edits.items()
                if (
                    column not in columns
                    if way == "api"
                    else said.get(column) in (None, last.get(column), text)
                )
            }
            last = {c: t for c, t in last.items() if edits.get(c, ("", ""))[1] == "page"} | said
            found[place] = {"file": said, "last": last, "edits": edits, "added": False}
        self.breakers = {at: own for at, own in self.breakers.items() if own["added"]} | found

    def chosen(self, choice, only_added=False):
        places = sorted(at for at, own in self.breakers.items() if own["added"] or not only_added)
        return places[choice % len(places)]

    def id_of(self, place):
        return next(b.id for b in self.listed if (b.substation, b.id.split("/")[-1]) == place)

    def shown(self, own):
        cells = own["file"] | {column: text for column, (text, _) in own["edits"].items()}
        return {column: text for column, text in cells.items() if text}

    @initialize(file=FILES)
    def create(self, file):
        self.number = self.api.upload("/studies", study=self.export(file)).json["id"]
        self.path, self.breakers, self.history = f"/studies/{self.number}", {}, {}
        self.take(file)

    @rule(file=FILES)
    def upload(self, file):
        answer = self.api.upload(f"{self.path}/versions", study=self.export(file))
        assert answer.status_code == 201, answer.json
        self.take(file)

    @rule(choice=CHOICE, cell=CELLS, qualified=st.booleans())
    def edit_through_the_api(self, choice, cell, qualified):
        place = self.chosen(choice)
        name = "/".join(place) if qualified else self.id_of(place)
        answer = self.api.call(
            "PATCH", f"{self.path}/breakers/{name}", json={cell[0]: cell[1] or None}
        )
        assert answer.status_code == 200, answer.json
        self.breakers[place]["edits"][cell[0]] = cell[1], "api"

    @rule(choice=CHOICE, cell=CELLS)
    def edit_on_the_page(self, choice, cell):
        own = self.breakers[place := self.chosen(choice)]
        self.post(f"/breakers/edit?id={self.id_of(place)}", save="yes", **dict([cell]))
        if self.shown(own).get(cell[0], "") != cell[1]:
            own["edits"][cell[0]] = cell[1], "page"

    @rule(place=PLACES, cell=CELLS)
    def add(self, place, cell):
        free = place not in self.breakers
        self.post("/breakers/new", free, substation=place[0], id=place[1], **dict([cell]))
        said = dict([cell]) if cell[1] else {}
        self.breakers.setdefault(place, {"file": said, "last": {}, "edits": {}, "added": True})

    @precondition(lambda self: any(own["added"] for own in self.breakers.values()))
    @rule(choice=CHOICE, new=PLACES)
    def rename(self, choice, new):
        old = self.chosen(choice, only_added=True)
        free = new == old or new not in self.breakers
        self.post(
            f"/breakers/edit?id={self.id_of(old)}", free, save="y", substation=new[0], id=new[1]
        )
        if free:
            self.breakers[new] = self.breakers.pop(old)

    @precondition(lambda self: any(own["added"] for own in self.breakers.values()))
    @rule(choice=CHOICE)
    def delete(self, choice):
        place = self.chosen(choice, only_added=True)
        self.post("/breakers", action="delete", chosen=self.id_of(place))
        del self.breakers[place]

    @rule(choice=CHOICE)
    def revert(self, choice):
        run, breakers = list(self.history.items())[choice % len(self.history)]
        self.post(f"/runs/{run}", action="revert")
        self.breakers = deepcopy(breakers)

    def post(self, path, accepted=True, **form):
        answer = self.editor.client.post(self.path + path, data={"csrf_token": self.csrf, **form})
        assert answer.status_code == (303 if accepted else 422), answer.text

    @invariant()
    def agrees(self):
        study = studies.get_study(self.api.database, self.number)
        self.history[study.run_id] = deepcopy(self.breakers)
        case = studies.case_of(self.api.database, self.number, study.version)
        self.listed = inventory_of(case).breakers
        assert {
            (b.substation, b.id.split("/")[-1]): {c: b.cells[c] for c in VALUES if c in b.cells}
            for b in self.listed
        } == {place: self.shown(own) for place, own in self.breakers.items()}


@sqlite_only
def test_no_sequence_loses_an_edit(database):
    Study.api = Api(database)
    Study.editor = Study.api.visitor("editor")
    Study.csrf = Study.editor.csrf()
    run_state_machine_as_test(
        Study, settings=settings(phases=[Phase.generate], max_examples=15, stateful_step_count=25)
    )
