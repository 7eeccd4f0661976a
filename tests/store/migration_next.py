"""A migration such as a later release might bring. On SQLite it copies and drops a table."""

import sqlalchemy as sa
from alembic import op

from chipdb.store.schema import FORMATS

revision = "chipdb_next"
down_revision = next(known for known in reversed(FORMATS) if known != revision)


def upgrade():
    op.create_table("suppliers", sa.Column("name", sa.Text))
    with op.batch_alter_table("parts") as parts:
        parts.add_column(sa.Column("supplier", sa.Text))
        parts.alter_column("family", nullable=True)
    op.execute("UPDATE parts SET supplier = 'unknown'")
