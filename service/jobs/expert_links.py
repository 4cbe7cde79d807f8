"""Making an expert's link, and taking the answers that come through it."""

from dataclasses import replace

from questionnaires import InputError, InputFile
from questionnaires.judgments.opening import unique
from questionnaires.problems import Place
from questionnaires.templates.questionnaire import questionnaire_template
from service.decision.inputs import Case, read_inputs
from service.decision.panel.feedback import feedback
from service.decision.panel.weights import InconsistentPanelError, weigh_panel
from service.jobs import child_processes, study_changes
from service.store import invitations, studies
from service.store.audit import Actor
from service.store.database import ConflictError, Database
from service.store.invitations import Form, Invitation
from service.store.names import checked_name
from service.store.versions import NewVersion
from service.study.experts import experts_of, new_key
from service.study.updates import Change, Owner

MOST_DAYS, MOST_SAVES = 90, 50


class HasAnsweredError(ConflictError):
    """It must be said whether a link may replace those answers."""


def blank_form(case: Case) -> Form:
    study = read_inputs(replace(case, questionnaires=()), needs_panel=False).study
    return Form(list(study.criteria), study.settings.max_consistency_ratio)


def invite(
    database: Database, actor: Actor, study_id: int, name: str, days: int, same_name: str
) -> tuple[str, str, bool]:
    """The link's secret, its expert's name, and whether its answers will replace earlier ones.

    `same_name` says what to do if that expert has answered: ask, replace or add.
    """
    study = studies.get_open_study(database, study_id)
    name = checked_name(name, "expert")[:100].strip()
    if not 1 <= days <= MOST_DAYS:
        raise InputError.at(Place(), f"A link can work for 1 to {MOST_DAYS} days.")
    content = studies.get_version(database, study_id, study.version).content
    present = {expert.name.casefold(): expert for expert, _ in experts_of(content)}
    if same_name == "add":
        links = {link.expert.casefold() for link in invitations.list_open(database, study_id)}
        name = unique(name, links | present.keys())
    if (known := present.get(name.casefold())) and same_name != "replace":
        raise HasAnsweredError(f"{known.name} has answered already.")
    form = child_processes.call(blank_form, studies.case_of(database, study_id, study.version))
    form = replace(form, key=known.key if known else new_key())
    return invitations.add(database, actor, study_id, name, form, days), name, bool(known)


def save(database: Database, invitation: Invitation, form: Form, address: str) -> bool:
    """Whether the answers count. Those that could spoil the ranking are held for an editor."""
    if invitation.saves >= MOST_SAVES:
        raise ConflictError(f"A link can be saved {MOST_SAVES} times. Ask for a new one.")
    actor, study_id = Actor(f"link:{invitation.expert}", address), invitation.study_id

    def guard(version: NewVersion) -> None:
        if studies.get_study(database, study_id).status != "failed":
            blobs = {file.sha256: file.data for file in version.files}
            blobs |= studies.blobs_of(database, version.content, having=blobs)
            child_processes.call(_weigh, Case.of(version.content, blobs), affinity=study_id)

    counts = feedback(form.criteria, form.by_pair, form.limit).fine
    try:
        studies.get_open_study(database, study_id)
        if counts:
            change = _change(invitation.expert, form)
            study_changes.change_study(database, actor, study_id, change, guard)
    except InconsistentPanelError:
        counts = False
    except (InputError, ConflictError):
        # The details would tell about the study, which this link must not open.
        message = "The study has changed and cannot take these answers. Ask for a new link."
        raise ConflictError(message) from None
    invitations.keep_answers(database, actor, invitation, form, held=not counts)
    return counts


def accept(database: Database, actor: Actor, invitation: Invitation) -> str:
    """Let held answers count. Returns the summary of the change."""
    change = _change(invitation.expert, invitation.form)
    receipt = study_changes.change_study(database, actor, invitation.study_id, change)
    invitations.release(database, actor, invitation, "accepted")
    return receipt.summary


def _change(expert: str, form: Form) -> Change:
    """The answers are stored as a filled-in questionnaire, like any that is uploaded."""
    data = questionnaire_template(form.criteria, expert, form.by_pair, form.limit)
    file = InputFile("answers in the browser.xlsx", data)
    return Change(questionnaires=[file], owners=[Owner(expert, form.key)])


def _weigh(case: Case) -> None:
    inputs = read_inputs(case)
    weigh_panel(inputs.panel, inputs.study.settings, inputs.diagnostics)
