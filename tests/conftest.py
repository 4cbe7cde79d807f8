import uuid
from contextlib import closing

import psycopg
import pytest
from flask import Flask
from hypothesis import HealthCheck, settings
from jinja2 import FileSystemBytecodeCache

from service.config import Config
from service.jobs.workers import Workers
from service.store.database import Database
from tests import support
from tests.clients import Api
from tests.servers import postgres_cluster
from tests.support import tool

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out servers, tools and slow tests")


def pytest_configure(config):
    support.without_tools = config.getoption("quick")


def pytest_collection_modifyitems(config, items):
    def is_slow(item):
        return item.get_closest_marker("slow") or {"browser", "new_config"} & {*item.fixturenames}

    if config.getoption("quick"):
        config.hook.pytest_deselected(items=list(filter(is_slow, items)))
        items[:] = [item for item in items if not is_slow(item)]


@pytest.fixture(scope="session", autouse=True)
def templates_compiled_once(tmp_path_factory):
    """Each test makes its own application, which would compile every page's template anew."""
    cache = FileSystemBytecodeCache(str(tmp_path_factory.mktemp("templates")))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Flask, "jinja_options", {"bytecode_cache": cache})
        yield


@pytest.fixture(scope="session")
def cluster():
    with postgres_cluster() as url:
        yield url


@pytest.fixture
def new_config(request, tmp_path):
    def make(kind="sqlite", **more):
        name = f"test_{uuid.uuid4().hex}"
        if kind == "postgresql":
            url = request.getfixturevalue("cluster")
            with psycopg.connect(url + "postgres", autocommit=True) as connection:
                connection.execute(f"CREATE DATABASE {name}")
            more["database_url"] = url + name
        return Config(home=str(tmp_path / name), **more)

    return make


@pytest.fixture(params=["sqlite", "postgresql"])
def config(request, new_config):
    return new_config(request.param)


@pytest.fixture
def database(config):
    with closing(Database.open(config)) as opened:
        yield opened


@pytest.fixture
def api(database):
    workers = Workers(database)
    yield Api(database)
    workers.stop()


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    path = tool("chromium", "chromium-browser", "google-chrome")
    with (
        sync_playwright() as driver,
        closing(driver.chromium.launch(executable_path=path)) as opened,
    ):
        yield opened
