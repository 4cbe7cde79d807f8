"""Changing a study. A change is checked first, then stored whole as a new version with its run."""

import threading
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from questionnaires.settings import SPECS
from questionnaires.words import counted, listed, quoted
from service.decision.check import Check
from service.decision.editing.drafts import Draft, draft_of
from service.jobs import child_processes
from service.store import studies, versions
from service.store.audit import Actor
from service.store.database import ConflictError, Database, NotFoundError
from service.store.names import checked_name
from service.store.studies import Version
from service.store.versions import NewVersion
from service.study.clashes import ClashError
from service.study.content import Content, Difference
from service.study.experts import NoSuchExpertError
from service.study.updates import Change

_READING_ANSWERS = (
    *("negative_means", "scale", "scale_points", "criteria", "disagreeing_cells", "criterion"),
    *("table", "group"),
)
_turns: defaultdict[int, threading.Lock] = defaultdict(threading.Lock)


@dataclass(frozen=True)
class Receipt:
    """`id` is the study's. `replaced` names the experts whose earlier answers no longer count."""

    id: int
    version: int
    run_id: int
    summary: str
    replaced: list[str]
    check: Check
    differences: list[Difference] = field(default_factory=list)

    @classmethod
    def of(cls, draft: Draft, study_id: int, number: int, run_id: int) -> "Receipt":
        told = draft.summary, draft.replaced, draft.check, draft.content.differences
        return cls(study_id, number, run_id, *told)


def create_study(
    database: Database, actor: Actor, name: str, change: Change, example: str | None = None
) -> Receipt:
    name = checked_name(name, "study")
    draft = child_processes.call(draft_of, Content([]), change, {})
    study_id, run_id = versions.add_study(database, actor, name, _version(draft, change), example)
    return Receipt.of(draft, study_id, 1, run_id)


def change_study(
    database: Database,
    actor: Actor,
    study_id: int,
    change: Change,
    guard: Callable[[NewVersion], None] = lambda version: None,
) -> Receipt:
    """It is made to the newest version, whatever its author saw. The `guard` may still refuse."""

    def draw_up(old: Version) -> Draft:
        seen = min(change.seen or old.number, old.number)
        then = [studies.get_version(database, study_id, seen).content] if seen < old.number else []
        blobs = studies.blobs_of(database, old.content, *then)
        try:
            draft = child_processes.call(
                draft_of, old.content, change, blobs, *then, affinity=study_id
            )
        except NoSuchExpertError as error:
            raise NotFoundError(f"The study has no expert {quoted(error.args[0])}.") from None
        except ClashError as clash:
            since = studies.list_versions(database, study_id, min(old.number - seen, 50))
            who = listed(dict.fromkeys(version.created_by for version in since), 3)
            raise ConflictError(
                f"While you were editing, {who} changed {listed(clash.args, 5)}. Nothing of yours "
                "is saved yet. Save again if yours is to count."
            ) from None
        guard(_version(draft, change))
        return draft

    return _advance(database, actor, study_id, draw_up, change)


def _version(draft: Draft, change: Change) -> NewVersion:
    files = (*change.study, *(change.registers or ()), *change.questionnaires)
    return NewVersion(draft.content, draft.summary, files, draft.removed)


def revert(
    database: Database, actor: Actor, study_id: int, number: int, only_panel: bool = False
) -> Receipt:
    """Make an earlier version's content the newest version; or only its experts, and the settings
    on how they are read and weighed."""
    then = studies.get_version(database, study_id, number).content

    def draw_up(old: Version) -> Draft:
        now, content, summary = old.content, then, f"Back to version {number}."
        if only_panel:
            settings = {n: v for n, v in now.settings.items() if not _is_of_the_panel(n)}
            settings |= {n: v for n, v in then.settings.items() if _is_of_the_panel(n)}
            content = replace(now, questionnaires=then.questionnaires, settings=settings)
            content = replace(content, waiting_picks=then.waiting_picks)
            summary = f"Back to the experts' answers of version {number}."
        if undone := len(set(now.work) - set(content.work)):
            summary += f" That takes back {counted(undone, 'record')} of work done."
        if now.adopted and now.adopted != content.adopted:
            summary += f" The plan {quoted(now.adopted.name)} is no longer adopted."
        return Draft(
            replace(content, differences=[], counts={}), summary, [], Check(True, [], [], [])
        )

    return _advance(database, actor, study_id, draw_up, Change())


def _is_of_the_panel(setting: str) -> bool:
    family = setting.partition(".")[0]
    return family in SPECS and (SPECS[family].group == "Panel" or family in _READING_ANSWERS)


def _advance(
    database: Database,
    actor: Actor,
    study_id: int,
    draw_up: Callable[[Version], Draft],
    change: Change,
) -> Receipt:
    studies.get_study(database, study_id)
    # Threads take turns. Another server can still get in first; the change is then made anew.
    with _turns[study_id]:
        while True:
            study = studies.get_open_study(database, study_id)
            old = studies.get_version(database, study_id, study.version)
            draft, number = draw_up(old), study.version + 1
            if draft.content == old.content:
                return Receipt(
                    study_id, study.version, study.run_id, "Nothing changed.", [], draft.check
                )
            version = _version(draft, change)
            if run_id := versions.add_version(database, actor, study_id, number, version):
                return Receipt.of(draft, study_id, number, run_id)
