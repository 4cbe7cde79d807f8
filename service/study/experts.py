"""Whose answers count, after questionnaires have come or an expert has left."""

from dataclasses import replace

from questionnaires import InputError, limits
from questionnaires.problems import Place
from questionnaires.words import listed, nearest
from service.study.content import Content, StoredFile


def panel_after(
    old: Content, arriving: list[StoredFile], removed: str | None
) -> tuple[list[StoredFile], list[str], list[str]]:
    """The questionnaires, the experts whose answers are replaced, and sentences on it."""
    present = {name.casefold(): name for file in old.questionnaires for name in file.experts}
    names = [name for file in arriving for name in file.experts]
    replaced = [name for name in names if name.casefold() in present]
    leaving, parts = {name.casefold() for name in replaced}, []
    if added := [name for name in names if name.casefold() not in present]:
        parts.append(f"Answers of {listed(added)} added.")
        if len(added) == 1 and (like := nearest(added[0], present.values(), cutoff=0.7)):
            parts.append(f"If that is the same person as {like}, remove one of the two.")
    parts += [f"Answers of {listed(replaced)} replaced."] * bool(replaced)
    if removed is not None:
        leaving.add(removed.casefold())
        parts.append(f"Answers of {removed} removed.")
    if len(present) + len(added) > limits.EXPERTS:
        raise InputError.at(
            Place(), f"A study can have {limits.EXPERTS:,} experts. Remove some first."
        )
    staying = [file for stored in old.questionnaires if (file := _without(stored, leaving)).experts]
    return staying + arriving, replaced, parts


def _without(file: StoredFile, leaving: set[str]) -> StoredFile:
    gone = [name for name in file.experts if name.casefold() in leaving]
    staying = [name for name in file.experts if name not in gone]
    return replace(file, experts=staying, withdrawn=[*file.withdrawn, *gone])
