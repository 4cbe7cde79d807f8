"""What a release offered is still offered, and what it stored still opens.

Each folder here is named after a released commit, and was written by that commit. Never edit one.
In its answers.json, `answers`, `files`, `saved` and `pages` are what it gave for each path. On
copies of its database it then ranked the versions whose runs were `skipped`, and took the steps
`afterwards`, whose files are in newer.zip. Nothing in it may depend on the day, as a schedule's
next times do.
"""

import ast
import gzip
import hashlib
import json
import shutil
from contextlib import closing
from functools import cache
from pathlib import Path
from zipfile import ZipFile

import pytest
import sqlalchemy as sa

from questionnaires import InputFile
from service.jobs.ranking_job import run_next
from service.store import backup, tables
from service.store.database import Database
from tests.clients import Api, text_of
from tests.promises.surface import surface
from tests.servers import TESTER
from tests.support import assert_close, workbook

FOLDERS = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.txt"))
RECORDED = {folder: json.loads((folder / "answers.json").read_text("utf-8")) for folder in FOLDERS}
RELEASES = pytest.mark.parametrize("release", FOLDERS, ids=lambda p: p.name)
STUDIES = pytest.mark.parametrize(
    ("release", "study"),
    [
        pytest.param(folder, study, id=folder.name + study)
        for folder in FOLDERS
        for study in RECORDED[folder].get("afterwards", ())
    ],
)
PAGES = (
    *("", "/ranking", "/substations", "/breakers", "/plan", "/panel", "/files", "/settings"),
    *("/reports", "/history"),
)
todays_surface = cache(surface)


def needs_in(line):
    name, _, names = line.partition(" needs [")
    return name, set(ast.literal_eval(f"[{names}")) if names else None


@RELEASES
def test_all_that_was_offered_is_still_offered(release):
    offered = (release / "surface.txt").read_text("utf-8").splitlines()
    assert len(offered) > 1000
    today = todays_surface()
    needed = {name: own for name, own in map(needs_in, today) if own is not None}

    def needs_no_more(line):
        name, own = needs_in(line)
        return name in needed and own is not None and needed[name] <= own

    assert [line for line in sorted(set(offered) - set(today)) if not needs_no_more(line)] == []


def assert_rows_kept(database, release):
    with ZipFile(release / "backup.zip") as archive:
        for name in (name for name in archive.namelist() if name.endswith(".jsonl")):
            table = tables.metadata.tables[name.removesuffix(".jsonl")]
            rows = [
                {
                    column: f"data/{hashlib.sha256(value).hexdigest()}"
                    if isinstance(value, bytes)
                    else value
                    for column, value in row._mapping.items()
                }
                for row in database.rows(sa.select(table))
            ]
            for old in map(json.loads, archive.read(name).splitlines()):
                assert any(old.items() <= row.items() for row in rows), (name, old)


def client_of(database, release):
    api = Api(database)
    api.token = RECORDED[release]["token"]
    return api


def signed_in(api, release):
    visitor = api.visitor()
    visitor.submit("/sign-in", **RECORDED[release]["sign_in"])
    return visitor


def assert_contains(answer, recorded, note="", rel=1e-12):
    """Today's answer may have more keys."""
    try:
        assert_close(answer.json, recorded, rel)
    except (AssertionError, KeyError, TypeError, ValueError) as error:
        error.add_note(f"In the answer {answer.status_code} to {answer.request.url} {note}")
        raise


def assert_pages_open(visitor, study, name, pages):
    for page in pages:
        answer = visitor.get(study + page)
        assert (answer.status_code, name in answer.text) == (200, True), page


def repeated(api, run):
    new = api.call("POST", f"{run}/reproductions").json["id"]
    run_next(api.database)
    return new


def assert_reproduced(api, study, old):
    """The stored inputs still give the stored ranking."""
    new = repeated(api, f"{study}/runs/{old}")
    comparison = api.call("GET", f"{study}/runs/{new}/comparison/{old}").json
    assert comparison.get("identical"), (old, comparison)
    return new


def assert_opens_whole(database, release, pages):
    assert_rows_kept(database, release)
    recorded, api = RECORDED[release], client_of(database, release)
    for path, answer in recorded["answers"].items():
        assert_contains(api.call("GET", path), answer)
    for path, digest in recorded["files"].items():
        assert hashlib.sha256(api.call("GET", path).data).hexdigest() == digest
    visitor = signed_in(api, release)
    assert_pages_open(visitor, "/studies/1", "Made-up study", (*pages, "/breaker?id=CB3"))
    assert_reproduced(api, "/studies/1", recorded["answers"]["/studies/1"]["run_id"])


@pytest.fixture
def stored(release, new_config):
    """The release's own SQLite file, opened by today's code."""
    config = new_config()
    config.folder.mkdir()
    with (
        gzip.open(release / "breakerrank.sqlite.gz") as packed,
        (config.folder / "breakerrank.sqlite").open("wb") as file,
    ):
        shutil.copyfileobj(packed, file)
    with closing(Database.open(config)) as database:
        yield database


@RELEASES
def test_its_database_opens_whole(release, stored):
    assert_opens_whole(stored, release, (*PAGES, "?format=html"))


@RELEASES
@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_its_backup_restores_whole(release, kind, new_config):
    with closing(Database.open(new_config(kind))) as database:
        backup.restore(database, TESTER, release / "backup.zip")
        assert_opens_whole(database, release, PAGES)


@STUDIES
def test_every_version_ranks_as_it_did(release, study, stored):
    api, recorded = client_of(stored, release), RECORDED[release]
    runs = {run["version"]: run for run in recorded["answers"][f"{study}/runs"]["runs"]}
    assert len(runs) == recorded["answers"][study]["version"]
    for run in runs.values():
        if run["status"] == "skipped":
            path = f"{study}/runs/{run['id']}"
            new, figures = repeated(api, path), recorded["skipped"][path]
        else:
            new = assert_reproduced(api, study, run["id"])
            # The comparison leaves out prices, levels, weights and what is left of an adopted plan.
            then = api.call("GET", f"{study}/ranking?run={run['id']}").json
            figures = {key: then[key] for key in ("breakers", "monitored", "criteria", "to_buy")}
            # A stored run has only the default of a key that was added later.
            ((figures["to_buy"] or {}).get("adoption") or {}).pop("estimated", None)
        assert_contains(api.call("GET", f"{study}/ranking?run={new}"), figures, f"{run=}", 1e-9)


@STUDIES
def test_it_goes_back_to_an_earlier_version(release, study, stored):
    api, recorded = client_of(stored, release), RECORDED[release]
    run = next(path for path in recorded["skipped"] if path.startswith(f"{study}/"))
    assert signed_in(api, release).submit(run, action="revert").status_code == 200
    run_next(stored)
    assert_contains(api.call("GET", f"{study}/ranking"), recorded["skipped"][run], rel=1e-9)


@STUDIES
def test_its_pages_and_saved_analyses_open(release, study, stored):
    recorded, visitor = RECORDED[release], signed_in(client_of(stored, release), release)
    breakers = [own["id"] for own in recorded["answers"][f"{study}/ranking"]["breakers"]]
    pages = (*PAGES, "?format=html", "/certainty", "/types", "/breakers/new")
    pages += (f"/breakers/edit?id={breakers[0]}", f"/breaker?id={breakers[-1]}")
    assert_pages_open(visitor, study, recorded["answers"][study]["name"], pages)
    for path, texts in recorded["pages"].items():
        if path.startswith(f"{study}/"):
            shown = text_of(visitor.get(path))
            assert [text for text in texts if text not in shown] == [], path
    for path, result in recorded["saved"].items():
        if path.startswith(f"{study}/"):
            assert_contains(visitor.get(path), result)
    rows = workbook(visitor.get(f"{study}/study.xlsx").data)["Breakers"].values
    assert {cell for row in rows for cell in row} >= set(breakers)


@STUDIES
def test_earlier_edits_count_after_a_further_edit_and_newer_files(release, study, stored):
    """Only where a newer file has their columns does it supersede updates through the API."""
    api, steps = client_of(stored, release), RECORDED[release]["afterwards"][study]

    def assert_ranked(receipt, recorded):
        assert receipt.status_code in (200, 201), receipt.json
        run_next(stored)
        assert_contains(api.call("GET", f"{study}/ranking"), recorded, rel=1e-9)

    assert_ranked(api.call("PATCH", f"{study}/breakers", json=steps["edits"]), steps["after_edits"])
    with ZipFile(release / "newer.zip") as archive:
        names = (name for name in archive.namelist() if f"/{name}".startswith(f"{study}/"))
        files = [InputFile(Path(name).name, archive.read(name)) for name in names]
    assert_ranked(api.upload(f"{study}/versions", study=files), steps["after_newer_files"])
