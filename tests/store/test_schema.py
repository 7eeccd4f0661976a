import os
import shutil
import sys
from importlib.resources import files
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import inspect
from store.samples import full_sheet, sheet

from chipdb.api.database import connect, init
from chipdb.api.loading import store_read
from chipdb.api.studies import YieldJob
from chipdb.core.errors import ChipdbError, MissingExtraError
from chipdb.store import connections, schema, sql_tables
from chipdb.store.connections import Store
from chipdb.store.errors import DatabaseError, ReadOnlyError
from chipdb.store.location import locate

FIXTURES = sorted(Path(__file__).with_name("fixtures").glob("*.db"))


def execute(address, *statements):
    with Store(locate(address)).writing() as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)


def test_the_migrations_give_the_tables(address):
    with Store(locate(address)).writing() as connection:
        schema.migrate(connection)
        assert compare_metadata(MigrationContext.configure(connection), sql_tables.metadata) == []
        for name, table in sql_tables.metadata.tables.items():  # Alembic does not compare these
            key = inspect(connection).get_pk_constraint(name)["constrained_columns"]
            assert key == [column.name for column in table.primary_key]
    with connect(address) as db:
        db.add(full_sheet())
        assert db._dump().readings[0].datasheet == full_sheet()


def test_the_list_of_formats_is_that_of_the_migrations():
    scripts = ScriptDirectory(str(files("chipdb.migrations")))
    assert tuple(script.revision for script in scripts.walk_revisions())[::-1] == schema.FORMATS


@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.name)
def test_the_database_of_each_release_opens(fixture, tmp_path):
    with connect(shutil.copy(fixture, tmp_path)) as db:
        parts = db.parts()
        assert parts
        assert all(len(db.get(part.name)) == len(part.rows) for part in parts)
        assert all(db.history(part.name) for part in parts)
        assert all(db._runs.get(run.id).study == run.study for run in db._runs.list())
        for run in db._runs.list(results=True):
            again = YieldJob.repeating(db, run.id).run().fields()
            assert [row["failures"] for row in again] == [row["failures"] for row in run.summary]
        with init(tmp_path / "copy.db", empty=True) as copy:
            store_read(copy._store, db._dump())
            assert [part.name for part in copy.parts()] == [part.name for part in parts]
        assert db.add(full_sheet()).outcome == "stored"


def test_an_upgrade_comes_after_a_backup(db, address, next_release, monkeypatch):
    db.add(full_sheet())
    with monkeypatch.context() as later:
        later.setattr(schema, "FORMATS", (*schema.FORMATS, "chipdb_next"))
        later.setattr(schema, "files", lambda package: next_release)
        assert connect(address)._dump() == db._dump()
    with pytest.raises(DatabaseError, match="newer release"):
        connect(address)
    if db._store.location.path:
        (backup,) = Path(address).parent.glob("*.backup")
    else:
        with db._store.reading() as connection:
            name = max(n for n in inspect(connection).get_schema_names() if n.startswith("backup"))
        backup = address.rpartition("%3D")[0] + "%3D" + name
    assert connect(backup)._dump() == db._dump()


@pytest.mark.parametrize("opener", [connect, init])
def test_another_programs_database_is_left_alone(address, opener):
    execute(
        address,
        "CREATE TABLE parts (id integer)",
        "CREATE TABLE alembic_version (version_num text)",
        "INSERT INTO alembic_version VALUES ('ae1027a6acf')",
    )
    with pytest.raises(DatabaseError, match="not a chipdb database"):
        opener(address)


def test_a_typo_makes_no_database(tmp_path):
    with pytest.raises(DatabaseError, match="chipdb init --db"):
        connect(tmp_path / "typo.db")
    with pytest.raises(DatabaseError, match="is a folder"):
        init(tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_any_file_name_will_do(tmp_path):
    path = tmp_path / "芯片 库" / "a?b#c%20.db"
    init(path, empty=True).close()
    assert list(path.parent.iterdir()) == [path]


def test_a_locked_database_can_still_be_read(db, address, monkeypatch):
    db.add(sheet())
    monkeypatch.setattr(connections, "PATIENCE", 0.05)
    with db._store.writing(), connect(address) as other:
        assert other.part("P1").name == "P1"
        with pytest.raises(DatabaseError, match="locked by another program"):
            other.add(full_sheet())


def test_damaged_files(tmp_path):
    path = tmp_path / "x.db"
    with init(path, empty=True) as db:
        db.add(sheet())
    whole = path.read_bytes()
    for content in (b"part,min,max\n" * 100, whole[: len(whole) // 2]):
        path.write_bytes(content)
        with pytest.raises(DatabaseError, match="damaged"):
            connect(path).parts()
        assert path.read_bytes() == content


def test_a_read_only_database(db, address, monkeypatch):
    db.add(sheet())
    db.close()
    if db._store.location.path:
        monkeypatch.setattr(os, "access", lambda path, mode: False)  # root may write anywhere
    else:
        address += "%20-cdefault_transaction_read_only%3Don"
    with connect(address) as frozen:
        assert frozen.get("P1", "VCU")[0].max == 4.35
        with pytest.raises(ReadOnlyError, match="read-only"):
            frozen.correct("P1", "VCU", max="4.4 V", reason="misprint")
        with pytest.raises(ReadOnlyError):
            frozen._runs.start({}, 1, {})


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://li:hunter2@/chips?host={folder}",
        "postgres://li@/chips?host={folder}&password=hunter2",
        "postgresql://li:a@hunter2@/chips?host={folder}",
        "postgresql://li:hunter2/chips?host={folder}",
        "postgresql:/li:hunter2@/chips?host={folder}",
        "mysql://li:hunter2@/chips",
        "host={folder} password=hunter2",
    ],
)
def test_a_password_is_never_printed(url, tmp_path, cli):
    """The host is a folder of the test's own, with no server's socket in it."""
    done = cli("parts", "--db", url.format(folder=tmp_path), status=2)
    assert "hunter2" not in done.stdout + done.stderr
    assert "cannot reach" in done.stderr or "URL" in done.stderr


def test_postgresql_without_its_extra(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    with pytest.raises(MissingExtraError, match="'postgres' extra"):
        connect(f"postgresql:///chips?host={tmp_path}")


def test_names_that_no_database_can_hold(db):
    for name in ("a\0b", "caf\udce9"):
        with pytest.raises(ChipdbError):
            db.part(name)


def test_a_reader_without_write_access_sees_what_the_owner_writes_later(tmp_path, monkeypatch):
    with init(path := tmp_path / "shared.db", empty=True) as owner:
        owner.add(sheet())
    with monkeypatch.context() as patch:
        patch.setattr(os, "access", lambda path, mode: False)
        reader = connect(path)
        assert reader.get("P1", "VCU")[0].max == 4.35
    with connect(path) as owner:
        owner.correct("P1", "VCU", max="4.4 V", reason="misprint")
    monkeypatch.setattr(os, "access", lambda path, mode: False)
    assert reader.get("P1", "VCU")[0].max == 4.4
