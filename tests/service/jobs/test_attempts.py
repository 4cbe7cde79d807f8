"""What delays a job, and what alone may fail it."""

import os
import signal
import threading
import time
from functools import partial
from pathlib import Path

import pytest

from questionnaires.examples import paper_example
from reliability.faulttree import Limits, TreeLimitError, analyse
from service.jobs import child_processes, leases
from service.jobs.attempts import attempt
from service.jobs.leases import Lease
from service.jobs.ranking_job import run_next
from service.jobs.slots import Claim, Lane, Slots, working_for
from service.jobs.study_changes import Change, create_study
from service.store import clock, tables
from tests.reliability.faulttree.test_faulttree import hard_tree
from tests.servers import TESTER, let_leases_run_out, wait_for
from tests.support import linux_only, sqlite_only


@pytest.fixture
def job(database):
    create_study(database, TESTER, "Study", Change(*paper_example()))
    return lambda: database.row(tables.runs.select())


@sqlite_only
def test_a_worker_keeps_its_lease_while_its_process_is_slow_to_start(
    database, job, monkeypatch, tmp_path
):
    (tmp_path / "sitecustomize.py").write_text("import time; time.sleep(5)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(leases, "LEASE_S", 3)
    child_processes._stop_idle()
    (worker := threading.Thread(target=run_next, args=[database])).start()
    first = wait_for(lambda: job().lease_until)
    wait_for(lambda: clock.now() > first)
    assert (job().step, job().lease_until > first) == ("Starting", True)
    let_leases_run_out(database)
    assert not run_next(database)
    worker.join()
    assert (job().status, job().attempts) == ("done", 1)


def test_no_number_of_restarts_fails_a_run(database, job):
    for _ in range(12):
        assert Lease.claim(database, tables.runs)
        waited = job().lease_until
        let_leases_run_out(database)
    assert waited > clock.now(60)
    assert run_next(database) and job().status == "done"


@sqlite_only
@linux_only
@pytest.mark.parametrize(
    ("work", "tries", "words"),
    [
        ((signal.raise_signal, signal.SIGKILL), 10, "was killed"),
        ((os._exit, 134), 3, "crashed with the code 134"),
        ((bytearray, 10**15), 3, "ran out of memory"),
    ],
)
def test_a_process_that_keeps_dying_fails_its_job_with_the_true_cause(
    database, job, work, tries, words
):
    stored = []
    with database.write() as connection:
        connection.execute(tables.runs.update().values(faults=tries - 2))
    for failures in (0, 1):
        let_leases_run_out(database)
        attempt(
            Lease.claim(database, tables.runs), lambda: child_processes.call(*work), stored.append
        )
        assert len(stored) == failures
    assert words in stored[0].message and f"tried {tries} times" in stored[0].message
    assert ("memory" in stored[0].message) == ("memory" in words)


@sqlite_only
@linux_only
def test_a_full_disk_in_the_process_only_delays(database, job):
    def fill():
        return child_processes.call(Path("/dev/full").write_text, "x")

    for _ in range(4):
        attempt(Lease.claim(database, tables.runs), fill, pytest.fail)
        assert "No space left" in job().step and not Lease.claim(database, tables.runs)
        let_leases_run_out(database)
    assert run_next(database) and job().status == "done"


@linux_only
@pytest.mark.slow
def test_a_tree_past_its_time_computes_no_further():
    def ticks(process):
        try:
            return Path(f"/proc/{process}/stat").read_text().split()[13]
        except OSError:
            return None

    process = child_processes.call(os.getpid)
    with pytest.raises(TreeLimitError, match="seconds"):
        child_processes.call(analyse, hard_tree(), "top", None, Limits(seconds=3))
    before = ticks(process)
    time.sleep(0.3)
    assert ticks(process) == before
    process = child_processes.call(os.getpid)
    child_processes.call(exec, "import threading as t; t.Timer(60, int).start()")
    assert ticks(process) is None


def test_work_on_a_study_goes_back_to_its_process(monkeypatch):
    def process_for(affinity):
        return child_processes.call(os.getpid, affinity=affinity)

    child_processes._stop_idle()
    monkeypatch.setattr(child_processes.slots, "count", 3)
    first, second, other = map(process_for, (1, 2, None))
    assert len({first, second, other}) == 3
    assert [*map(process_for, (2, 1, None))] == [second, first, other]
    # Brief work is waited for, though another process is idle.
    brief = partial(child_processes.call, time.sleep, 0.5, affinity=1)
    threading.Thread(target=brief).start()
    wait_for(lambda: any(process.busy for process in child_processes._processes))
    assert process_for(1) == first
    # With no room for more, a study gets the process that has been idle longest.
    assert [*map(process_for, (3, 4))] == [other, second]


@linux_only
def test_a_process_that_holds_too_much_is_ended(monkeypatch):
    process = child_processes.call(os.getpid, affinity="large")
    resident = int(Path(f"/proc/{process}/status").read_text().split("VmRSS:")[1].split()[0])
    monkeypatch.setattr(child_processes, "KEPT_BYTES", 1024 * resident + 30_000_000)
    for size, stays in ((10, True), (60_000_000, False)):
        child_processes.call(exec, f"import sys; sys.held = b'x' * {size}", affinity="large")
        assert Path(f"/proc/{process}").exists() == stays


def test_no_kind_of_work_and_no_user_takes_all_processes():
    slots, running, over = Slots(6), [], threading.Event()

    def ask(lane, user, count):
        def work():
            with working_for(Claim(lane, user)), slots.taken():
                running.append(user)
                over.wait()

        before = sum(slots.load().values())
        for _ in range(count):
            threading.Thread(target=work, daemon=True).start()
        wait_for(lambda: sum(slots.load().values()) == before + count)
        time.sleep(0.05)
        return running.count(user)

    assert ask(Lane.ANALYSIS, "viewer", 8) == 2
    assert ask(Lane.ANALYSIS, "other", 8) == 1
    assert ask(Lane.CHANGE, "editor", 16) == 2
    assert ask(Lane.BACKGROUND, "", 3) == 1
    over.set()
    wait_for(lambda: len(running) == 35)
