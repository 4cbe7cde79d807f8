"""The tables as they are today. A change here needs a migration, which a test checks.

Times are text in UTC (see `clock`), and structures are JSON text, so that both databases and a
backup hold the same values.
"""

from typing import Any

import sqlalchemy as sa
from sqlalchemy import Column, ForeignKey, Integer, Table, Text

metadata = sa.MetaData()


def _with_id(name: str, *columns: Column[Any]) -> Table:
    return Table(name, metadata, Column("id", Integer, primary_key=True), *columns)


def _lookup(name: str, key: str, value: str, kind: Any) -> Table:
    columns = Column(key, Text, primary_key=True), Column(value, kind, nullable=False)
    return Table(name, metadata, *columns)


def _text(*names: str, nullable: bool = False) -> list[Column[Any]]:
    return [Column(name, Text, nullable=nullable) for name in names]


def _link(name: str, target: str, **options: Any) -> Column[int]:
    return Column(name, Integer, ForeignKey(target), **{"nullable": False, **options})


def _job() -> list[Column[Any]]:
    """`attempts` counts every start, and `faults` those that went wrong by the job's own doing."""
    return [
        Column("status", Text, nullable=False, index=True),
        Column("attempts", Integer, nullable=False, default=0),
        Column("faults", Integer, nullable=False, server_default="0"),
        *_text("lease_owner", "lease_until", "finished_at", nullable=True),
    ]


def _calculation() -> list[Column[Any]]:
    """A job on one version of a study, as of one day."""
    return [
        _link("study_id", "studies.id", index=True),
        Column("version", Integer, nullable=False),
        *_text("as_of", "created_at", "created_by", "step"),
        Column("progress", sa.Float, nullable=False),
        *_text("outcome", nullable=True),
        *_job(),
    ]


secrets = _lookup("secrets", "name", "value", Text)

# For a table, the highest id that it had before rows were deleted; and the last trial of writing.
marks = _lookup("marks", "name", "value", sa.BigInteger)

# A user with a `subject` signs in through the identity provider, and has no password.
users = _with_id(
    "users",
    Column("name_key", Text, nullable=False, unique=True),
    *_text("name", "role", "created_at"),
    *_text("password_hash", "disabled_at", "subject", nullable=True),
)

# A session of a user, or, without one, a link that sets up the first admin.
passes = Table(
    "passes",
    metadata,
    Column("digest", Text, primary_key=True),
    _link("user_id", "users.id", nullable=True),
    *_text("expires_at"),
)

tokens = _with_id(
    "tokens",
    Column("digest", Text, nullable=False, unique=True),
    *_text("name", "role", "created_at", "created_by"),
    *_text("revoked_at", "expires_at", nullable=True),
)

sign_in_attempts = _with_id("sign_in_attempts", *_text("name_key", "address", "at"))

audit = _with_id("audit", *_text("at", "actor", "address", "action", "detail"))

blobs = _lookup("blobs", "sha256", "data", sa.LargeBinary)

studies = _with_id(
    "studies",
    *_text("name", "created_at", "created_by"),
    *_text("archived_at", "example", nullable=True),
    Column("version", Integer, nullable=False),
    Column("run_id", Integer),
)

versions = Table(
    "versions",
    metadata,
    _link("study_id", "studies.id", primary_key=True),
    Column("number", Integer, primary_key=True),
    *_text("created_at", "created_by", "summary", "content"),
)

runs = _with_id(
    "runs",
    *_calculation(),
    _link("reproduces", "runs.id", nullable=True),
    *_text("product_version", nullable=True),
)

# A run's ranking or failure, and what goes with it. See `results`.
run_parts = Table(
    "run_parts",
    metadata,
    _link("run_id", "runs.id", primary_key=True),
    Column("name", Text, primary_key=True),
    Column("data", sa.LargeBinary, nullable=False),
)

schedules = _with_id(
    "schedules",
    _link("study_id", "studies.id", index=True),
    *_text("terms", "created_at", "created_by"),
    *_text("next_due_at", "removed_at", nullable=True),
)

reports = _with_id(
    "reports",
    _link("study_id", "studies.id", index=True),
    _link("schedule_id", "schedules.id", nullable=True),
    _link("run_id", "runs.id", nullable=True),
    *_text("terms", "due_at", "as_of", "created_by", "message"),
    *_job(),
)

report_files = Table(
    "report_files",
    metadata,
    _link("report_id", "reports.id", primary_key=True),
    Column("format", Text, primary_key=True),
    Column("sha256", Text, ForeignKey("blobs.sha256"), nullable=False),
)

# A report on its way to one recipient, or to the report folder.
deliveries = _with_id(
    "deliveries",
    _link("report_id", "reports.id", index=True),
    *_text("target", "not_before", "error"),
    *_job(),
)

# A personal link through which one expert answers in the browser.
invitations = _with_id(
    "invitations",
    _link("study_id", "studies.id", index=True),
    Column("digest", Text, nullable=False, unique=True),
    *_text("expert", "form", "expires_at", "created_by"),
    Column("saves", Integer, nullable=False),
    *_text("held_at", nullable=True),
)

# A plan or a check of certainty, and its result or failure as compressed JSON.
analysis_jobs = _with_id(
    "workings",
    *_calculation(),
    *_text("kind", "name", "terms"),
    Column("result", sa.LargeBinary, nullable=False),
    *_text("removed_at", nullable=True),
)
