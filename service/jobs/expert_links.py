"""Making an expert's link, and taking the answers that come through it."""

from dataclasses import replace

from questionnaires import InputError, InputFile
from questionnaires.problems import Place
from questionnaires.templates.questionnaire import questionnaire_template
from service.decision.inputs import Case, read_inputs
from service.jobs import child_processes, study_changes
from service.store import invitations, studies
from service.store.audit import Actor
from service.store.database import ConflictError, Database
from service.store.invitations import Form, Invitation
from service.store.names import checked_name

MOST_DAYS, MOST_SAVES = 90, 50


def blank_form(case: Case) -> Form:
    study = read_inputs(replace(case, questionnaires=()), needs_panel=False).study
    return Form(list(study.criteria), study.settings.max_consistency_ratio)


def invite(database: Database, actor: Actor, study_id: int, expert: str, days: int) -> str:
    """Returns the link's secret."""
    study, expert = (
        studies.get_open_study(database, study_id),
        checked_name(expert, "expert")[:100].strip(),
    )
    if not 1 <= days <= MOST_DAYS:
        raise InputError.at(Place(), f"A link can work for 1 to {MOST_DAYS} days.")
    form = child_processes.call(blank_form, studies.case_of(database, study_id, study.version))
    return invitations.add(database, actor, study_id, expert, form, days)


def save(database: Database, invitation: Invitation, form: Form, address: str) -> None:
    """The answers are stored as a filled-in questionnaire, like any that is uploaded."""
    if invitation.saves >= MOST_SAVES:
        raise ConflictError(f"A link can be saved {MOST_SAVES} times. Ask for a new one.")
    data = questionnaire_template(form.criteria, invitation.expert, form.by_pair, form.limit)
    change = study_changes.Change(questionnaires=[InputFile("answers in the browser.xlsx", data)])
    try:
        study_changes.change_study(
            database, Actor(f"link:{invitation.expert}", address), invitation.study_id, change
        )
    except (InputError, ConflictError):
        # The details would tell about the study, which this link must not open.
        raise ConflictError(
            "The study has changed and cannot take these answers. Ask for a new link."
        ) from None
    invitations.keep_answers(database, invitation, form)
