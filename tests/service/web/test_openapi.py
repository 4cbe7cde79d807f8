import inspect
import subprocess
import sys

import pytest

from service.cli import main
from service.jobs.analyses import ANALYSES
from service.web.api.openapi import document
from tests.servers import Server
from tests.support import ROOT, sqlite_only


@sqlite_only
def test_every_api_route_is_in_the_document(api):
    routes = [rule for rule in api.app.url_map.iter_rules() if rule.endpoint.startswith("api.")]
    assert len(routes) == sum(map(len, document()["paths"].values()))
    assert "/api/v1/studies/{study_id}/ranking" in api.visitor("viewer").get("/api-docs").text


def test_schemathesis_finds_no_server_error(config, tmp_path):
    # Most requests then reach a study that exists, instead of ending at 404.
    (tmp_path / "schemathesis.toml").write_text('[parameters]\n"path.study_id" = 1\n')
    with Server(config, "--demo") as server:
        server.ranking(1)
        checks = "not_a_server_error,response_schema_conformance,content_type_conformance"
        command = [
            sys.executable,
            "-m",
            "schemathesis.cli",
            "run",
            f"{server.url}/api/v1/openapi.json",
        ]
        command += ["--url", server.url, "-H", f"Authorization: Bearer {server.token}"]
        command += ["--checks", checks, "--max-examples", "8", "--seed", "1", "--no-color"]
        # PostgreSQL is the stricter about values, so it also gets every boundary case.
        phases = "coverage,fuzzing" if config.database_url else "fuzzing"
        command += ["--phases", phases, "--exclude-operation-id", "archive_study"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout[-6000:] + done.stderr[-2000:]
    assert f"Tested: {sum(map(len, document()['paths'].values())) - 2}" in done.stdout


@pytest.mark.parametrize("analysis", ANALYSES, ids=lambda analysis: analysis.name)
def test_each_listed_analysis_is_a_command_and_an_endpoint_and_is_documented(analysis):
    """The list only names functions and documents, so nothing else notices a misspelt one."""
    operation = document()["paths"][f"/api/v1/{analysis.name}"]["post"]
    assert main.commands[analysis.name].help.startswith(operation["summary"])
    shown, *_ = inspect.signature(analysis.document).parameters.values()
    assert shown.annotation is inspect.signature(analysis.function).return_annotation
    assert f"| `{analysis.name} " in (ROOT / "docs/commands.md").read_text(encoding="utf-8")
