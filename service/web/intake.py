"""A study as it arrives with a request: its files or a grid model, and its registers."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from flask import g, request

from questionnaires import InputError, InputFile
from questionnaires.files.grid_formats import grid_format
from questionnaires.grids.imports import uploaded_grid
from questionnaires.grids.policy import Policy
from questionnaires.problems import Place
from questionnaires.words import listed
from service.reports.exports import Subject
from service.store.names import checked_name
from service.study.updates import Change, Owner
from service.web.uploads import form_settings, uploads
from service.web.workload import offload, prepare


def uploaded_call(
    analyse: Callable[..., Any], fields: Sequence[str]
) -> tuple[Callable[..., Any], tuple[Any, ...]]:
    """An analysis and its arguments: the files of each field, then the settings."""
    if fields[0] != "study!":
        return analyse, (*uploads(*fields), form_settings())
    study, *others, registers = uploads(*fields, "registers")
    arguments = _imported(study, offload), *others, form_settings()
    return partial(analyse, registers=registers), arguments


def subject_of(arguments: tuple[Any, ...]) -> Subject:
    return Subject(listed((file.name for file in arguments[0]), 3))


def uploaded_change(study_field: str) -> Change:
    study, questionnaires, registers = uploads(study_field, "questionnaires", "registers")
    change = Change(_imported(study, prepare), questionnaires, form_settings())
    return with_owners(replace(change, registers=registers or None))


def with_owners(change: Change) -> Change:
    """With what the form says of whose the answers are."""
    if (same_name := request.form.get("same_name", "")) not in ("", "replace", "add"):
        raise InputError.at(Place(), "same_name must be replace or add.")
    names = [checked_name(name, "expert") for name in request.form.getlist("expert")]
    return replace(change, owners=[*map(Owner, names)], same_name=same_name)


def _imported(files: list[InputFile], call: Callable[..., InputFile]) -> list[InputFile]:
    """A grid model becomes a workbook, so that what is stored can be corrected and never drifts."""
    if not any(map(grid_format, files)):
        return files
    policy = Policy.typed(request.form)
    g.uploads["study"] = [call(uploaded_grid, files, policy)]
    return list(g.uploads["study"])
