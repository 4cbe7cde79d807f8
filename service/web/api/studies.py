"""Stored studies, and the changes that make their versions."""

from dataclasses import dataclass

from flask import Response, request, url_for
from pydantic import Field, RootModel

from questionnaires.amendments import Plain
from questionnaires.words import show
from service.jobs import expert_links, study_changes
from service.jobs.study_changes import Receipt
from service.store import retention, studies
from service.store.studies import StoredStudy, Version
from service.study.updates import Change, updates_of
from service.web.access import actor, database
from service.web.api.endpoints import STUDY_FORM, Paging, Strict, endpoint, json_response
from service.web.downloads import download
from service.web.intake import uploaded_change, with_owners
from service.web.uploads import form_settings, uploads
from service.web.workload import changing

STUDY = "/studies/<id:study_id>"
BREAKER = f"{STUDY}/breakers/<path:breaker_id>"
WHOSE = ("expert", "same_name")
_NEW_STUDY = ("name!", *STUDY_FORM, "questionnaires", "expert")
_NEW_VERSION = (*STUDY_FORM, "questionnaires", *WHOSE)
_NEW_ANSWERS = ("questionnaires!", *WHOSE, "set")


@dataclass(frozen=True)
class Studies:
    studies: list[StoredStudy]


@dataclass(frozen=True)
class Versions:
    versions: list[Version]


class Shelf(Strict):
    archived: bool = Field(False, description="List the archived studies instead.")


class StudyPatch(Strict):
    name: str | None = None
    archived: bool | None = None


class Values(RootModel[dict[str, Plain]]):
    """Names and their new values."""


class BreakerValues(RootModel[dict[str, dict[str, Plain]]]):
    """For each breaker's id, column names and their new values."""


def apply(study_id: int, change: Change) -> Receipt:
    with changing():
        return study_changes.change_study(database(), actor(), study_id, change)


@endpoint("GET", "/studies", "viewer", {200: Studies}, query=Shelf)
def list_studies(query: Shelf) -> Studies:
    """List the studies."""
    return Studies(studies.list_studies(database(), query.archived))


@endpoint("POST", "/studies", "editor", {201: Receipt}, form=_NEW_STUDY)
def create_study() -> Response:
    """Store a new study, and start ranking it."""
    change, name = uploaded_change("study!"), request.form.get("name", "")
    with changing():
        receipt = study_changes.create_study(database(), actor(), name, change)
    response = json_response(receipt, 201)
    response.location = url_for("api.get_study", study_id=receipt.id)
    return response


@endpoint("GET", STUDY, "viewer", {200: StoredStudy})
def get_study(study_id: int) -> StoredStudy:
    """One study."""
    return studies.get_study(database(), study_id)


@endpoint("PATCH", STUDY, "editor", {200: StoredStudy}, body=StudyPatch)
def update_study(study_id: int, body: StudyPatch) -> StoredStudy:
    """Rename a study, or move it to or from the archive."""
    if body.name is not None:
        studies.rename(database(), actor(), study_id, body.name)
    if body.archived is not None:
        studies.set_archived(database(), actor(), study_id, body.archived)
    return get_study(study_id)  # type: ignore[no-any-return]


@endpoint("DELETE", STUDY, "editor", {204: None})
def archive_study(study_id: int) -> Response:
    """Archive a study.

    Nothing is deleted: its versions and runs stay readable.
    """
    studies.set_archived(database(), actor(), study_id, True)
    return Response(status=204)


class Deletion(Strict):
    name: str = Field(description="The study's name, to show that this one is meant.")


@endpoint("POST", f"{STUDY}/deletion", "admin", {204: None}, body=Deletion)
def delete_study(study_id: int, body: Deletion) -> Response:
    """Delete an archived study for good, with its files, runs, plans and reports."""
    retention.delete_study(database(), actor(), study_id, body.name)
    return Response(status=204)


@endpoint("GET", f"{STUDY}/versions", "viewer", {200: Versions}, query=Paging)
def list_versions(study_id: int, query: Paging) -> Versions:
    """A study's versions, the newest first."""
    return Versions(studies.list_versions(database(), study_id, query.limit, query.offset))


@endpoint("POST", f"{STUDY}/versions", "editor", {201: Receipt}, form=_NEW_VERSION)
def replace_study(study_id: int) -> Receipt:
    """Replace the study's file.

    In the columns that it has, the new file supersedes updates made through the API.
    """
    return apply(study_id, uploaded_change("study!"))


@endpoint("POST", f"{STUDY}/registers", "editor", {201: Receipt}, form=("registers!", "set"))
def replace_registers(study_id: int) -> Receipt:
    """Join registers to the study, in place of its earlier ones.

    The network stays. In the columns that they have, they supersede updates made through the API.
    """
    [files] = uploads("registers!")
    return apply(study_id, Change(settings=form_settings(), registers=files))


@endpoint("DELETE", f"{STUDY}/registers", "editor", {200: Receipt})
def remove_registers(study_id: int) -> Receipt:
    """Take the registers out of the study."""
    return apply(study_id, Change(registers=()))


@endpoint("GET", f"{STUDY}/versions/<id:version>/files/<sha256>", "viewer", {200: bytes})
def get_file(study_id: int, version: int, sha256: str) -> Response:
    """An uploaded file, byte for byte."""
    file = studies.uploaded_file(database(), study_id, version, sha256)
    return download(file.data, file.name, "application/octet-stream")


@endpoint("POST", f"{STUDY}/questionnaires", "editor", {201: Receipt}, form=_NEW_ANSWERS)
def add_questionnaires(study_id: int) -> Receipt:
    """Add questionnaires.

    An expert's new answers replace the earlier ones under the same name. Answers under a name that
    is no person's, such as Final, are added as another expert's, unless the file's name shows that
    they are the same one's. The receipt says which.
    """
    [files] = uploads("questionnaires!")
    return apply(study_id, with_owners(Change(questionnaires=files, settings=form_settings())))


@endpoint("DELETE", f"{STUDY}/experts/<path:name>", "editor", {200: Receipt})
def remove_expert(study_id: int, name: str) -> Receipt:
    """Take an expert's answers out of the study."""
    return apply(study_id, Change(remove_expert=name))


@endpoint("PATCH", f"{STUDY}/settings", "editor", {200: Receipt}, body=Values)
def update_settings(study_id: int, body: Values) -> Receipt:
    """Override settings of the study's file.

    null removes an override.
    """
    settings = {name: None if value is None else show(value) for name, value in body.root.items()}
    return apply(study_id, Change(settings=settings))


@endpoint("PATCH", BREAKER, "editor", {200: Receipt}, body=Values)
def update_breaker(study_id: int, breaker_id: str, body: Values) -> Receipt:
    """Update a breaker's attributes.

    The names are columns of the Breakers sheet, as in {"monitored": true}. null clears a value.
    """
    return apply(study_id, Change(updates=updates_of({breaker_id: body.root})))


@endpoint("PATCH", f"{STUDY}/breakers", "editor", {200: Receipt}, body=BreakerValues)
def update_breakers(study_id: int, body: BreakerValues) -> Receipt:
    """Update many breakers' attributes, as one version."""
    return apply(study_id, Change(updates=updates_of(body.root)))


@dataclass(frozen=True)
class Link:
    """`replaces` says that the `expert` has answered, and the link can replace the answers."""

    url: str
    expert: str = ""
    replaces: bool = False


class Invite(Strict):
    expert: str = Field(description="The name under which the answers are stored.")
    days: int = Field(14, description="How long the link works, 1 to 90.")


def invite(study_id: int, expert: str, days: int, same_name: str = "replace") -> Link:
    with changing():
        secret, name, replaces = expert_links.invite(
            database(), actor(), study_id, expert, days, same_name
        )
    path = url_for("answering.page", secret=secret)
    return Link((database().config.url or request.host_url).rstrip("/") + path, name, replaces)


@endpoint("POST", f"{STUDY}/invitations", "editor", {201: Link}, body=Invite)
def invite_expert(study_id: int, body: Invite) -> Link:
    """Make a personal link through which an expert answers in the browser.

    It ends that expert's earlier link, and cannot be shown again.
    """
    return invite(study_id, body.expert, body.days)
