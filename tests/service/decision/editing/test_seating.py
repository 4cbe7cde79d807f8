"""The panel after any changes is what a plain dictionary says, also from before there were keys."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from questionnaires import InputError
from questionnaires.judgments.clues import is_generic
from service.decision.editing.drafts import draft_of
from service.decision.inputs import Case, read_inputs
from service.study.content import Content, StoredFile
from service.study.experts import experts_of
from service.study.updates import Change, Owner
from tests.service.web.test_experts import (
    CRITERIA,
    FIRST,
    FOURTH,
    ORIGINAL,
    REVISED,
    SECOND,
    STUDY,
    THIRD,
    answers,
)


class Stored:
    def __init__(self, files=(), **stored):
        """`files` have their experts' names, as they were stored before there were keys."""
        self.blobs = {file.sha256: file.data for file in (*STUDY, *dict(files))}
        kept = [replace(StoredFile.of(file), experts=names) for file, names in files]
        self.content = Content([*map(StoredFile.of, STUDY)], kept, stored)

    def change(self, **parts):
        self.content = draft_of(self.content, change := Change(**parts), self.blobs).content
        self.blobs |= {file.sha256: file.data for file in change.questionnaires}

    @property
    def panel(self):
        found = {}
        for member in read_inputs(Case.of(self.content, self.blobs)).panel.members:
            unequal = [(pair, t) for pair, t in member.expert.judgments.items() if t.middle != 1]
            pair, triangle = unequal[0]
            if member.place.file:
                found[member.expert.name] = pair[triangle.middle < 1], member.weight
        return found


def test_earlier_namesakes_keep_their_names_and_weights_and_then_part():
    files = [(answers(own, file="Final.csv"), ["Final"]) for own in (FIRST, SECOND, THIRD)]
    study = Stored(files, **{"expert_weight.Final": "2"})
    assert study.panel == {"Final": (FIRST, 2), "Final (2)": (SECOND, 2), "Final (3)": (THIRD, 2)}
    study.change(remove_expert="Final")
    study.change(settings={"expert_weight.Final (2)": "0"})
    assert study.panel == {"Final (2)": (SECOND, 0), "Final (3)": (THIRD, 2)}


def test_an_earlier_pick_holds_for_the_files_that_it_was_stored_with():
    study = Stored([(ORIGINAL, ["north"])], **{"table.Data!A13": "ignore"})
    with pytest.raises(InputError, match="not clear whose"):
        study.change(questionnaires=[REVISED])
    picks = {"table.Data!A2": "ignore", "table.Data!A13": "South"}
    study.change(questionnaires=[REVISED], settings=picks)
    assert study.panel == {"north": (FIRST, 1), "South": (FOURTH, 1)}


def test_an_earlier_questionnaire_that_cannot_be_read_can_be_removed():
    broken = replace(answers(FIRST), data=b"no table")
    study = Stored([(broken, ["North"]), (answers(SECOND, "South"), ["South"])])
    study.change(remove_expert="north")
    assert study.panel == {"South": (SECOND, 1)}


def test_which_names_are_no_persons():
    nobody = ("Final", "Expert 1", "Expert B", "Sheet1", "questionnaire (2)", "AHP_final_v2", "E3")
    nobody += ("Copy of Questionnaire", "survey - row 2", "Tabelle1", "Book1", "7", "DM2")
    people = ("North", "A", "Li", "questionnaire north", "R_3fKx", "104711", "Expert Wu", "王")
    assert [name for name in (*nobody, *people) if is_generic(name)] == [*nobody]


STEPS = st.tuples(
    st.sampled_from(["upload", "upload", "replace", "remove", "weigh"]),
    st.sampled_from(["Final", "Expert 1", "North", "South"]),
    st.sampled_from(CRITERIA),
    st.integers(0, 5),
)


@settings(max_examples=25, derandomize=True, deadline=None, database=None)
@given(st.lists(STEPS, min_size=4, max_size=10))
def test_any_changes_give_what_a_dictionary_does(steps):
    study, wanted = Stored(), {}
    for step, (action, name, favourite, number) in enumerate(steps):
        file = answers(favourite, name)
        file = replace(file, data=file.data + b"\n" * step)
        chosen = sorted(wanted)[number % len(wanted)] if wanted else None
        if action == "upload" or not chosen:
            study.change(questionnaires=[file])
            if name in ("Final", "Expert 1"):
                numbered = (name, *(f"{name} ({n})" for n in range(2, 12)))
                name = next(own for own in numbered if own not in wanted)
            wanted[name] = favourite, wanted.get(name, ("", 1))[1]
        elif action == "replace":
            key = next(own.key for own, _ in experts_of(study.content) if own.name == chosen)
            owner = Owner(chosen, key, "questionnaire.csv, cell A2")
            study.change(questionnaires=[file], owners=[owner], same_name="ask")
            wanted[chosen] = favourite, wanted[chosen][1]
        elif action == "remove":
            study.change(remove_expert=chosen.upper())
            del wanted[chosen]
        else:
            study.change(
                settings={f"expert_weight.{chosen.lower() if step % 2 else chosen}": str(number)}
            )
            wanted[chosen] = wanted[chosen][0], number
        assert study.panel == wanted
