"""Accounts, studies, versions and runs."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _columns(required: str, optional: str = "") -> list[sa.Column[Any]]:
    return [sa.Column(name, sa.Text, nullable=False) for name in required.split()] + [
        sa.Column(name, sa.Text) for name in optional.split()
    ]


def _id() -> sa.Column[int]:
    return sa.Column("id", sa.Integer, primary_key=True)


def upgrade() -> None:
    op.create_table("secrets", sa.Column("name", sa.Text, primary_key=True), *_columns("value"))
    op.create_table(
        "users",
        _id(),
        sa.Column("name_key", sa.Text, nullable=False, unique=True),
        *_columns("name role created_at", "password_hash disabled_at"),
    )
    op.create_table(
        "passes",
        sa.Column("digest", sa.Text, primary_key=True),
        sa.Column("user_id", sa.Integer, sa.ForeignKey("users.id")),
        *_columns("expires_at"),
    )
    op.create_table(
        "tokens",
        _id(),
        sa.Column("digest", sa.Text, nullable=False, unique=True),
        *_columns("name role created_at created_by", "revoked_at"),
    )
    op.create_table("sign_in_attempts", _id(), *_columns("name_key address at"))
    op.create_table("audit", _id(), *_columns("at actor address action detail"))
    op.create_table(
        "blobs",
        sa.Column("sha256", sa.Text, primary_key=True),
        sa.Column("data", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "studies",
        _id(),
        *_columns("name created_at created_by", "archived_at example"),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("run_id", sa.Integer),
    )
    op.create_table(
        "versions",
        sa.Column("study_id", sa.Integer, sa.ForeignKey("studies.id"), primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True),
        *_columns("created_at created_by summary content"),
    )
    op.create_table(
        "runs",
        _id(),
        sa.Column("study_id", sa.Integer, sa.ForeignKey("studies.id"), nullable=False, index=True),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("progress", sa.Float, nullable=False),
        sa.Column("reproduces", sa.Integer, sa.ForeignKey("runs.id")),
        sa.Column("status", sa.Text, nullable=False, index=True),
        sa.Column("attempts", sa.Integer, nullable=False),
        *_columns(
            "as_of created_at created_by step",
            "product_version outcome lease_owner lease_until finished_at",
        ),
    )
    op.create_table(
        "run_parts",
        sa.Column("run_id", sa.Integer, sa.ForeignKey("runs.id"), primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("data", sa.LargeBinary, nullable=False),
    )
