"""How much is stored, and what may be deleted. All data here are made up."""

from contextlib import closing
from dataclasses import replace

import pytest

from questionnaires.examples import paper_example
from service.store import tables
from service.store.database import Database
from tests.clients import Api
from tests.servers import Server, environment, wait_for
from tests.service.store.test_storage import assert_whole
from tests.support import questionnaire, run


def change(api, study, share):
    api.call("PATCH", f"{study}/settings", json={"qualitative_share": share})
    return api.get(f"{study}/ranking").json["run_id"]


def report(api, study):
    address = f"{study}/reports/{api.call('POST', f'{study}/reports').json['id']}"
    wait_for(lambda: api.get(address).json["status"] == "done")
    return api.get(address).json


def test_prune_keeps_inputs_and_what_reports_and_plans_rest_on(api):
    study, editor = api.store(*paper_example()), api.visitor("editor")
    first = api.get(f"{study}/ranking").json["breakers"]
    old_report, planned = report(api, study), change(api, study, 0.4)
    for number in (1, 2):
        editor.submit(f"{study}/plan", budget="20000", monitoring_cost="9000")
        wait_for(lambda n=number: "With a budget" in editor.get(f"{study}/plans/{n}").text)
    editor.submit(f"{study}/plans/2", action="remove")
    editor.submit(f"{study}/plans/1", action="adopt", seen=2)
    api.get(f"{study}/ranking")
    new_report = report(api, study)
    _, previous, current = (change(api, study, share) for share in (0.3, 0.2, 0.1))

    def ranked():
        return {r["id"] for r in api.get(f"{study}/runs").json["runs"] if r["status"] == "done"}

    def prune(*options, **days):
        done = run("prune", *options, env=environment(replace(api.database.config, **days)))
        assert done.exit_code == 0, done.stderr
        return done.stdout

    everything, versions = ranked(), api.get(f"{study}/versions").json
    assert "kept for ever" in prune()
    assert "0 runs, 0 reports" in prune(keep_runs_days="1", keep_reports_days="1")
    assert "Would delete the results of 3 runs, 0 reports and 1 calculation" in prune(
        "--dry-run", keep_runs_days="0"
    )
    assert ranked() == everything
    prune(keep_runs_days="0")
    needed = {planned, new_report["run_id"], previous, current}
    assert ranked() == {*needed, old_report["run_id"]}
    prune(keep_runs_days="0", keep_reports_days="0")
    assert ranked() == needed and api.get(f"{study}/reports").json["reports"] == [new_report]
    assert api.get(f"{study}/versions").json == versions
    assert_whole(api.database)
    for page in ("", "/plans/1", "/history", "/runs/1", "/ranking?run=1", "/files?run=1"):
        assert editor.get(study + page).status_code == 200, page
    assert "Reproduce it" in api.get(f"{study}/ranking", run=1).json["detail"]
    again = api.call("POST", f"{study}/runs/1/reproductions").json["id"]
    assert api.get(f"{study}/ranking", run=again).json["breakers"] == first


def test_a_deleted_study_is_gone_and_its_ids_are_never_used_again(api, new_config, tmp_path):
    files = paper_example()[0]
    kept, study = api.store(files), api.store(files, [questionnaire("Made-up expert")], "Old")
    api.call("POST", f"{study}/schedules", json={"cron": "0 6 1 1 *"})
    api.call("POST", f"{study}/invitations", json={"expert": "A"})
    last_run, admin = report(api, study)["run_id"], api.visitor("admin")
    assert api.call("POST", f"{study}/deletion", json={"name": "Old"}).status_code == 409
    api.call("DELETE", study)
    assert admin.submit(f"/admin{study}/deletion", name="Other").status_code == 409
    assert "is deleted" in admin.submit(f"/admin{study}/deletion", name="Old").text
    assert [api.get(f"{own}/ranking").status_code for own in (kept, study)] == [200, 404]
    assert [row.data for row in api.database.rows(tables.blobs.select())] == [files[0].data]
    assert_whole(api.database)
    target = new_config("sqlite" if api.database.sqlite else "postgresql")
    run("backup", tmp_path / "all.zip", env=environment(api.database.config))
    run("restore", tmp_path / "all.zip", env=environment(target))
    with closing(Database.open(target)) as restored:
        for own in (api, Api(restored)):
            made = own.upload("/studies", study=files).json
            assert (made["id"], made["run_id"]) == (3, last_run + 1)


@pytest.mark.parametrize("command", ["backup FILE", "reports run-due", "prune"])
def test_a_place_without_data_is_refused_and_left_as_it_is(config, command, tmp_path):
    arguments = [tmp_path / "x.zip" if word == "FILE" else word for word in command.split()]
    for emptied in (False, True):
        result = run(*arguments, env=environment(config))
        assert result.exit_code == 2 and "There are no data in" in result.stderr
        assert "BREAKERRANK_HOME" in result.stderr and not (tmp_path / "x.zip").exists()
        assert emptied or not config.folder.exists()
        Database.open(config).close()


def test_a_backup_says_what_it_holds_and_is_not_restored_under_a_service(config, tmp_path):
    file, env = tmp_path / "all.zip", environment(config)
    with Server(config) as server:
        server.upload("/studies", study=paper_example()[0])
        told = run("backup", file, env=env).stderr
        assert "1 study, 1 version, 1 run, 0 reports, 0 users, 1 token" in told
        server.upload("/studies", study=paper_example()[0])
        refused = run("restore", file, "--force", env=env)
        assert refused.exit_code == 2 and "Stop it first" in refused.stderr
        assert len(server.call("GET", "/studies").json()["studies"]) == 2
    assert "1 study" in wait_for(
        lambda: (done := run("restore", file, "--force", env=env)).exit_code == 0 and done.stderr, 9
    )
