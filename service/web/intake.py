"""A study as it arrives with a request: its files or a grid model, and its registers."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from flask import g, request

from questionnaires import InputFile
from questionnaires.files.grid_formats import grid_format
from questionnaires.grids.imports import uploaded_grid
from questionnaires.grids.policy import Policy
from questionnaires.words import listed
from service.reports.exports import Subject
from service.study.updates import Change
from service.web.uploads import form_settings, uploads
from service.web.workload import offload, prepare


def uploaded_call(
    analyse: Callable[..., Any], fields: Sequence[str]
) -> tuple[Callable[..., Any], tuple[Any, ...]]:
    """An analysis and its arguments: the files of each field, then the settings."""
    if fields[0] != "study!":
        return analyse, (*uploads(*fields), form_settings())
    study, *others, registers = uploads(*fields, "registers")
    return partial(analyse, registers=registers), (
        _imported(study, offload),
        *others,
        form_settings(),
    )


def subject_of(arguments: tuple[Any, ...]) -> Subject:
    return Subject(listed((file.name for file in arguments[0]), 3))


def uploaded_change(study_field: str) -> Change:
    study, questionnaires, registers = uploads(study_field, "questionnaires", "registers")
    return Change(
        _imported(study, prepare), questionnaires, form_settings(), registers=registers or None
    )


def _imported(files: list[InputFile], call: Callable[..., InputFile]) -> list[InputFile]:
    """A grid model becomes a workbook, so that what is stored can be corrected and never drifts."""
    if not any(map(grid_format, files)):
        return files
    policy = Policy.typed(request.form)
    g.uploads["study"] = [call(uploaded_grid, files, policy)]
    return list(g.uploads["study"])
