"""Real servers for the tests, all on loopback: PostgreSQL, and breakerrank itself."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import requests

from service.config import Config
from service.store import accounts, health
from service.store.audit import Actor
from service.store.database import Database
from tests.support import ROOT, tool

TESTER = Actor("tester")
PASSWORD = "a long enough password"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return value


@contextmanager
def postgres_cluster():
    """A private cluster, as a URL that lacks only the database's name."""
    programs = (
        Path(tool("initdb", *map(str, Path("/usr/lib/postgresql").glob("*/bin/initdb"))))
        .resolve()
        .parent
    )
    folder, port = tempfile.mkdtemp(), free_port()
    # PostgreSQL refuses to run as root.
    user = "postgres" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
    if user:
        shutil.chown(folder, user)

    def call(program, *arguments):
        command = [programs / program, "-D", folder, *arguments]
        subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

    call("initdb", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
    # No test cuts the power, so the cluster need not wait for the disk.
    options = f"-p {port} -h 127.0.0.1 -k {folder} -c fsync=off"
    call("pg_ctl", "-w", "-l", f"{folder}/log", "-o", options, "start")
    try:
        yield f"postgresql://postgres@127.0.0.1:{port}/"
    finally:
        call("pg_ctl", "-m", "immediate", "stop")
        shutil.rmtree(folder)


def let_leases_run_out(database):
    with database.write() as connection:
        for table in health.JOBS.values():
            connection.execute(table.update().values(lease_until="2000"))


def environment(config):
    clean = {
        name: value for name, value in os.environ.items() if not name.startswith("BREAKERRANK_")
    }
    return clean | {
        f"BREAKERRANK_{name.upper()}": value for name, value in vars(config).items() if value
    }


class Server:
    """`breakerrank serve` as a process, with a client that holds an admin's token."""

    def __init__(self, config: Config, *arguments, **options):
        self.config = config
        with closing(Database.open(config)) as database:
            self.token = accounts.create_token(database, TESTER, accounts.new_secret(), "admin")
        self.process = subprocess.Popen(
            [sys.executable, "-m", "service", "serve", "--port", "0", *arguments],
            env=environment(config),
            cwd=ROOT,
            stdout=subprocess.PIPE,
            text=True,
            **options,
        )
        self.link = self.url = None
        for line in self.process.stdout:
            address = re.search(r"http\S+", line)[0]
            if line.startswith("Serving"):
                self.url = address
                break
            self.link = address
        assert self.url, "the server did not start"

    def call(self, method, path, **options):
        headers = {"Authorization": f"Bearer {self.token}", **options.pop("headers", {})}
        with requests.Session() as session:
            session.trust_env = False
            return session.request(
                method, f"{self.url}/api/v1{path}", headers=headers, timeout=60, **options
            )

    def upload(self, path, name="Study", **groups):
        files = [
            (field, (file.name, file.data)) for field, group in groups.items() for file in group
        ]
        return self.call("POST", path, data={"name": name}, files=files)

    def ranking(self, study_id, **query):
        def finished():
            answer = self.call("GET", f"/studies/{study_id}/ranking", params=query)
            return answer.status_code != 202 and answer.json()

        return wait_for(finished)

    def children(self):
        """The ids of its child processes. It needs Linux."""
        found = []
        for path in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                state, parent = path.read_text().rpartition(")")[2].split()[:2]
                found += [int(path.parent.name)] * (
                    int(parent) == self.process.pid and state != "Z"
                )
        return found

    def fetch(self, path, **options):
        with requests.Session() as session:
            session.trust_env = False
            return session.get(self.url + path, timeout=60, **options)

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.kill()
