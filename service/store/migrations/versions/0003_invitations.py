"""Experts' personal links."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "invitations",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("study_id", sa.Integer, sa.ForeignKey("studies.id"), nullable=False, index=True),
        sa.Column("digest", sa.Text, nullable=False, unique=True),
        sa.Column("saves", sa.Integer, nullable=False),
        *(
            sa.Column(n, sa.Text, nullable=False)
            for n in ("expert", "form", "expires_at", "created_by")
        ),
    )
