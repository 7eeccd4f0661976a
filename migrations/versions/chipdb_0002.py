"""The library, former names, and a user's decisions on parts and documents."""

import sqlalchemy as sa
from alembic import op

revision = "chipdb_0002"
down_revision = "chipdb_0001"


def upgrade() -> None:
    op.add_column("readings", sa.Column("library", sa.Integer()))
    op.add_column("parts", sa.Column("former", sa.JSON()))
    op.add_column("parts", sa.Column("original", sa.JSON()))
    op.add_column(
        "corrections",
        sa.Column("unsettled", sa.Boolean(), nullable=False, server_default=sa.false()),
    )
    op.create_index("ix_names_part_id", "names", ["part_id"])
    op.create_table(
        "decisions",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("lineage", sa.Text(), nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sa.Column("topic", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("time", sa.DateTime(timezone=True), nullable=False),
        sa.Column("unsettled", sa.Boolean(), nullable=False),
        sa.Column("before", sa.JSON()),
        sa.Column("after", sa.JSON()),
        sa.PrimaryKeyConstraint("id", name="pk_decisions"),
        sa.ForeignKeyConstraint(["document"], ["documents.sha256"], name="fk_decisions_documents"),
    )
    op.create_index("ix_decisions_lineage", "decisions", ["lineage"])
