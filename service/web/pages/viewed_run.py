"""The run that a study's page is about: the current one, or the one in its address."""

from dataclasses import dataclass

from flask import render_template

from service.decision.panel.results import Weights
from service.store import runs, studies
from service.store.runs import Failure, Result, Run
from service.store.studies import StoredStudy
from service.web.access import database
from service.web.pages.forms import number_argument


@dataclass(frozen=True)
class ViewedRun:
    study: StoredStudy
    run: Run
    result: Result | None
    failure: Failure | None

    @classmethod
    def of(cls, study_id: int) -> "ViewedRun":
        study = studies.get_study(database(), study_id)
        run = runs.await_run(database(), study_id, number_argument("run") or study.run_id)
        if run.status == "done":
            return cls(study, run, runs.result(database(), run.id), None)
        return cls(study, run, None, None if run.pending else runs.failure(database(), run))

    @property
    def weights(self) -> Weights | None:
        """The panel is known even where its inconsistency is why there is no ranking."""
        return (
            self.result.ranking if self.result else self.failure.weights if self.failure else None
        )

    @property
    def context(self) -> dict[str, object]:
        """`past` is the run's id if it is not the current one, for links that stay with it."""
        past = None if self.run.id == self.study.run_id else self.run.id
        return {"study": self.study, "run": self.run, "past": past, "failure": self.failure}

    def without_result(self) -> str:
        return render_template("no_result.html", **self.context)
