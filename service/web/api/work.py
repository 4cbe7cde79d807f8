"""Work done on a stored study's breakers."""

import datetime
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Discriminator, Field, RootModel, Tag

from questionnaires import limits
from questionnaires.register.dates import FIRST_YEAR
from questionnaires.register.work import Work
from service.decision.editing.inventory import WorkDone, work_of
from service.jobs.study_changes import Receipt
from service.store import studies
from service.study.updates import Change
from service.web.access import database
from service.web.api.endpoints import Paging, Strict, endpoint
from service.web.api.studies import STUDY, apply
from service.web.workload import offload


class Job(Strict):
    breaker: str
    action: Literal["monitor", "overhaul", "replace"]
    date: datetime.date = Field(ge=datetime.date(FIRST_YEAR, 1, 1), strict=False)
    cost: float | None = Field(
        None, ge=0, le=limits.LARGEST_NUMBER, description="Default for a monitor: today's price."
    )
    substation: str | None = Field(None, description="Where several use the breaker's name.")


def _shape(body: object) -> str:
    return "rows" if isinstance(body, list) else "row"


_OneOrMore = Annotated[Job, Tag("row")] | Annotated[list[Job], Tag("rows")]


class Jobs(RootModel[Annotated[_OneOrMore, Discriminator(_shape)]]):
    """One row of the Work sheet, or several."""


@dataclass(frozen=True)
class WorkList:
    total: int
    work: list[WorkDone]


@endpoint("GET", f"{STUDY}/work", "viewer", {200: WorkList}, query=Paging)
def list_work(study_id: int, query: Paging) -> WorkList:
    """The work done, from the files and as it was added, the newest first."""
    case = studies.case_of(database(), study_id, studies.get_study(database(), study_id).version)
    found = offload(work_of, case, affinity=study_id)
    return WorkList(len(found), [own for own, _ in found[query.offset :][: query.limit]])


@endpoint("POST", f"{STUDY}/work", "editor", {201: Receipt}, body=Jobs)
def add_work(study_id: int, body: Jobs) -> Receipt:
    """Record work done.

    A breaker has one record of a monitor, so a second one corrects the first.
    """
    jobs = body.root if isinstance(body.root, list) else [body.root]
    return apply(study_id, Change(work=[Work(**job.model_dump()) for job in jobs]))
