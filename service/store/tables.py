"""The tables as they are today. A change here needs a migration, which a test checks.

Times are text in UTC (see `clock`), and structures are JSON text, so that both databases and a
backup hold the same values.
"""

from typing import Any

from sqlalchemy import (
    BigInteger,
    Column,
    Float,
    ForeignKey,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
)

metadata = MetaData()


def _id() -> Column[int]:
    return Column("id", Integer, primary_key=True)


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


secrets = Table("secrets", metadata, Column("name", Text, primary_key=True), *_text("value"))

# For a table, the highest id that it had before rows were deleted; and the last trial of writing.
marks = Table(
    "marks",
    metadata,
    Column("name", Text, primary_key=True),
    Column("value", BigInteger, nullable=False),
)

# A user with a `subject` signs in through the identity provider, and has no password.
users = Table(
    "users",
    metadata,
    _id(),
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

tokens = Table(
    "tokens",
    metadata,
    _id(),
    Column("digest", Text, nullable=False, unique=True),
    *_text("name", "role", "created_at", "created_by"),
    *_text("revoked_at", "expires_at", nullable=True),
)

sign_in_attempts = Table("sign_in_attempts", metadata, _id(), *_text("name_key", "address", "at"))

audit = Table("audit", metadata, _id(), *_text("at", "actor", "address", "action", "detail"))

blobs = Table(
    "blobs",
    metadata,
    Column("sha256", Text, primary_key=True),
    Column("data", LargeBinary, nullable=False),
)

studies = Table(
    "studies",
    metadata,
    _id(),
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

runs = Table(
    "runs",
    metadata,
    _id(),
    _link("study_id", "studies.id", index=True),
    Column("version", Integer, nullable=False),
    *_text("as_of", "created_at", "created_by", "step"),
    Column("progress", Float, nullable=False),
    _link("reproduces", "runs.id", nullable=True),
    *_text("product_version", "outcome", nullable=True),
    *_job(),
)

# A run's ranking or failure, and what goes with it. See `results`.
run_parts = Table(
    "run_parts",
    metadata,
    _link("run_id", "runs.id", primary_key=True),
    Column("name", Text, primary_key=True),
    Column("data", LargeBinary, nullable=False),
)

schedules = Table(
    "schedules",
    metadata,
    _id(),
    _link("study_id", "studies.id", index=True),
    *_text("terms", "created_at", "created_by"),
    *_text("next_due_at", "removed_at", nullable=True),
)

reports = Table(
    "reports",
    metadata,
    _id(),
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
deliveries = Table(
    "deliveries",
    metadata,
    _id(),
    _link("report_id", "reports.id", index=True),
    *_text("target", "not_before", "error"),
    *_job(),
)

# A personal link through which one expert answers in the browser.
invitations = Table(
    "invitations",
    metadata,
    _id(),
    _link("study_id", "studies.id", index=True),
    Column("digest", Text, nullable=False, unique=True),
    *_text("expert", "form", "expires_at", "created_by"),
    Column("saves", Integer, nullable=False),
    *_text("held_at", nullable=True),
)

# A plan or a check of certainty, and its result or failure as compressed JSON.
analysis_jobs = Table(
    "workings",
    metadata,
    _id(),
    _link("study_id", "studies.id", index=True),
    Column("version", Integer, nullable=False),
    *_text("kind", "name", "terms", "as_of", "created_at", "created_by", "step"),
    Column("progress", Float, nullable=False),
    Column("result", LargeBinary, nullable=False),
    *_text("outcome", "removed_at", nullable=True),
    *_job(),
)
