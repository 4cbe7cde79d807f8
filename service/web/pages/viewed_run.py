"""The run that a study's page is about: the current one, or the one in its address."""

from concurrent.futures import Future
from dataclasses import dataclass

from flask import g, render_template

from service.decision.panel.results import Weights
from service.jobs.early_ranks import early_ranks
from service.store import results, runs, studies
from service.store.results import Result
from service.store.runs import Failure, Run
from service.store.studies import StoredStudy
from service.web.access import database
from service.web.pages.forms import number_argument


@dataclass(frozen=True)
class ViewedRun:
    """Where `run` only stands in for the current one, `newest` is that, and `failure` its."""

    study: StoredStudy
    run: Run
    result: Result | None
    failure: Failure | None
    newest: Run | None = None

    @classmethod
    def of(cls, study_id: int, early: bool = False) -> "ViewedRun":
        """A page that can do without ranges and what to buy may take the `early` ranks."""
        study = studies.get_study(database(), study_id)
        run_id = number_argument("run") or study.run_id
        early &= run_id == study.run_id and study.status in runs.PENDING
        ranks = early_ranks(database(), study_id, run_id) if early else Future[Result]()
        run = runs.await_run(database(), study_id, run_id, enough=ranks.done)
        if run.status == "done":
            return cls(study, run, results.result(database(), run.id), None)
        if run.pending:
            return cls(study, run, ranks.result() if ranks.done() else None, None)
        overtaken = run.status == "skipped" and run_id == study.run_id
        return cls(study, run, None, None if overtaken else results.failure(database(), run))

    @classmethod
    def ranked(cls, study_id: int, early: bool = False) -> "ViewedRun":
        """While the current run has no ranking, the last that had one."""
        viewed = cls.of(study_id, early)
        if viewed.result or viewed.past:
            return viewed
        if not (last := runs.last_ranked(database(), study_id, viewed.study.version)):
            return viewed
        result = results.result(database(), last.id)
        return cls(viewed.study, last, result, viewed.failure, newest=viewed.run)

    @property
    def past(self) -> int | None:
        """The run's id if the address asks for an earlier one, for links that stay with it."""
        return None if self.newest or self.run.id == self.study.run_id else self.run.id

    @property
    def weights(self) -> Weights | None:
        """The panel is known even where its inconsistency is why there is no ranking."""
        if self.failure and self.failure.weights:
            return self.failure.weights
        return self.result.ranking if self.result else None

    @property
    def remedies(self) -> dict[str, str]:
        """Those that would give a ranking again, with their labels."""
        found, weights = {}, self.failure and self.failure.weights
        counting = [expert for expert in weights.experts if expert.included] if weights else []
        if len({expert.consistent for expert in counting}) == 2:
            found["exclude"] = "Leave out the inconsistent experts"
        since = self.newest.version - self.run.version if self.newest and self.failure else 0
        if since > 1 and weights and self._has_the_same_files():
            found["answers"] = f"Go back to the experts' answers of version {self.run.version}"
        elif since:
            others = f", undoing all {since} changes since" * (since > 1)
            found["undo"] = f"Go back to version {self.run.version}{others}"
        if counting:
            found["allow"] = "Rank all the same, with a warning"
        return found if self.failure else {}

    def _has_the_same_files(self) -> bool:
        """Then it has the same criteria, and the earlier answers still fit."""
        then, now = (
            studies.get_version(database(), self.study.id, number).content.study
            for number in (self.run.version, self.study.version)
        )
        return then == now

    @property
    def context(self) -> dict[str, object]:
        if self.result:
            g.result = self.result  # Its breakers are links wherever the page names them.
        found = {"study": self.study, "run": self.run, "newest": self.newest, "past": self.past}
        early = self.result and self.result.early
        return found | {"failure": self.failure, "remedies": self.remedies, "early": early}

    def without_result(self) -> str:
        return render_template("no_result.html", **self.context)
