import hashlib
import os
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import fields

import pytest
import requests
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from benchmarks.fleet import fleet
from questionnaires.examples import paper_example
from service.config import PREFIX, Config, SetupError
from service.decision import NoAnswerError
from service.jobs import child_processes
from service.jobs.leases import Lease, LeaseLostError
from service.jobs.study_changes import Change, create_study
from service.store import studies, tables
from service.store.database import Database
from tests.servers import TESTER, Server, environment, let_leases_run_out, wait_for
from tests.support import (
    PAPER_PRIORITIES,
    ROOT,
    csv_files,
    paper_tables,
    questionnaire,
    run,
    set_cell,
    sqlite_only,
)


def test_the_migrations_give_the_tables_of_the_code(database):
    with database.snapshot() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []


def test_data_from_a_newer_release_are_refused(database):
    with database.write() as connection:
        connection.execute(sa.text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(SetupError, match="newer breakerrank"):
        Database.open(database.config)


def test_every_variable_is_documented():
    manual = (ROOT / "docs" / "service.md").read_text("utf-8")
    assert [f.name for f in fields(Config) if f"`{PREFIX}{f.name.upper()}`" not in manual] == []


def assert_whole(database):
    """Every version has its files and a run, and every study has all its versions."""
    ids = [row.id for row in database.rows(tables.studies.select())]
    ranked = {(row.study_id, row.version) for row in database.rows(tables.runs.select())}
    used = set()
    for study in (studies.get_study(database, number) for number in ids):
        versions = studies.list_versions(database, study.id, 10_000)
        assert [v.number for v in versions] == list(range(study.version, 0, -1))
        assert all((study.id, v.number) in ranked for v in versions)
        used |= {f.sha256 for v in versions for f in (*v.content.study, *v.content.questionnaires)}
    used |= {row.sha256 for row in database.rows(tables.report_files.select())}
    assert used == {
        hashlib.sha256(row.data).hexdigest() for row in database.rows(tables.blobs.select())
    }


def test_kill_9_during_uploads_loses_nothing_acknowledged_and_a_live_backup_is_whole(
    config, new_config, tmp_path
):
    made, answered = {}, []
    with Server(config) as server, ThreadPoolExecutor(4) as pool:
        shared = server.upload("/studies", study=paper_example()[0]).json()["id"]

        def keep_uploading(client):
            for count in range(200):
                name, study = f"{client}-{count}", paper_tables()
                set_cell(study, "Breakers", 1, "substation", name)
                try:
                    answer = server.upload("/studies", name, study=csv_files(study))
                    made[answer.json()["id"]] = csv_files(study)
                    answer = server.upload(
                        f"/studies/{shared}/questionnaires", questionnaires=[questionnaire(name)]
                    )
                    assert answer.status_code == 201
                    answered.append(name)
                except requests.RequestException:
                    return

        clients = [pool.submit(keep_uploading, client) for client in range(4)]
        wait_for(lambda: len(answered) >= 6)
        before_backup = len(made)
        assert run("backup", tmp_path / "live.zip", env=environment(config)).exit_code == 0
        server.kill()
        assert [client.result() for client in clients] == [None] * 4
    with closing(Database.open(config)) as database:
        let_leases_run_out(database)  # The test of a long run waits for that in real time.
    with Server(config) as server, closing(Database.open(config)) as database:
        assert_whole(database)
        for study_id, files in made.items():
            assert studies.case_of(database, study_id, 1).study == files
        assert set(answered) <= {expert["name"] for expert in server.ranking(shared)["experts"]}
    copy = new_config()
    assert run("restore", tmp_path / "live.zip", env=environment(copy)).exit_code == 0
    with closing(Database.open(copy)) as database:
        assert_whole(database)
        assert len(studies.list_studies(database)) > before_backup


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_a_backup_restores_to_either_database(api, new_config, kind, tmp_path):
    path = api.store(*paper_example())
    file, target = tmp_path / "backup.zip", new_config(kind)
    run("backup", file, env=environment(api.database.config))
    assert run("restore", file, env=environment(target)).exit_code == 0
    assert "--force" in run("restore", file, env=environment(target)).stderr
    damaged = bytearray(file.read_bytes())
    damaged[len(damaged) // 2] ^= 0xFF
    (tmp_path / "damaged.zip").write_bytes(damaged)
    assert (
        run("restore", tmp_path / "damaged.zip", "--force", env=environment(target)).exit_code == 2
    )
    with closing(Database.open(target)) as database:
        restored = type(api)(database)
        restored.token = api.token
        for route in ("/ranking", "/breakers/CB1", "/versions", "/runs"):
            assert restored.get(path + route).json == api.get(path + route).json
        assert restored.upload("/studies", study=paper_example()[0]).json["id"] == 2


@sqlite_only
def test_a_long_run_shows_progress_lets_others_pass_and_survives_a_kill(config):
    with Server(config) as server:
        large = server.upload("/studies", study=csv_files(fleet(600))).json()

        def state():
            return server.call("GET", f"/studies/{large['id']}/runs/{large['run_id']}").json()

        wait_for(lambda: state()["progress"] > 0)
        assert server.call("GET", "/studies").json()["studies"][0]["status"] == "running"
    with Server(config) as server:
        small = server.upload("/studies", study=paper_example()[0]).json()["id"]
        assert [b["id"] for b in server.ranking(small)["breakers"]] == list(PAPER_PRIORITIES)
        assert server.ranking(large["id"], limit=1)["total"] == 7200


def test_a_job_that_was_taken_over_cannot_be_finished_twice(database):
    create_study(database, TESTER, "Study", Change(*paper_example()))
    first = Lease.claim(database, tables.runs)
    assert Lease.claim(database, tables.runs) is None
    first.renew(lease_until="2000")
    assert Lease.claim(database, tables.runs).job.attempts == 2
    with pytest.raises(LeaseLostError):
        first.renew(status="done")


@pytest.mark.slow
def test_an_analysis_that_crashes_or_runs_on_ends_in_a_refusal():
    with pytest.raises(NoAnswerError, match="cut short"):
        child_processes.call(os._exit, 1)
    with pytest.raises(NoAnswerError, match=r"stopped after 0\.5 seconds"):
        child_processes.call(time.sleep, 60, limit_s=0.5)
    assert child_processes.call(sum, [1, 2]) == 3
