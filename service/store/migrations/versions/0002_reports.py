"""Schedules, their reports, and deliveries."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def _text(names: str, nullable: bool = False) -> list[sa.Column[Any]]:
    return [sa.Column(name, sa.Text, nullable=nullable) for name in names.split()]


def _child_of(name: str, parent: str) -> list[sa.Column[Any]]:
    link = sa.Column(name, sa.Integer, sa.ForeignKey(f"{parent}.id"), nullable=False, index=True)
    return [sa.Column("id", sa.Integer, primary_key=True), link]


def _job() -> list[sa.Column[Any]]:
    return [
        sa.Column("status", sa.Text, nullable=False, index=True),
        sa.Column("attempts", sa.Integer, nullable=False),
        *_text("lease_owner lease_until finished_at", nullable=True),
    ]


def upgrade() -> None:
    op.create_table(
        "schedules",
        *_child_of("study_id", "studies"),
        *_text("terms created_at created_by"),
        *_text("next_due_at removed_at", nullable=True),
    )
    op.create_table(
        "reports",
        *_child_of("study_id", "studies"),
        sa.Column("schedule_id", sa.Integer, sa.ForeignKey("schedules.id")),
        sa.Column("run_id", sa.Integer, sa.ForeignKey("runs.id")),
        *_text("terms due_at as_of created_by message"),
        *_job(),
    )
    op.create_table(
        "report_files",
        sa.Column("report_id", sa.Integer, sa.ForeignKey("reports.id"), primary_key=True),
        sa.Column("format", sa.Text, primary_key=True),
        sa.Column("sha256", sa.Text, sa.ForeignKey("blobs.sha256"), nullable=False),
    )
    op.create_table(
        "deliveries", *_child_of("report_id", "reports"), *_text("target not_before error"), *_job()
    )
