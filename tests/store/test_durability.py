"""Kills, full disks and many clients at once."""

import signal
from concurrent.futures import ThreadPoolExecutor
from itertools import count, pairwise

import pytest
from sqlalchemy import inspect
from store import clients
from store.samples import full_sheet, protector_rows, sheet

from chipdb.api.database import connect, init
from chipdb.store import sql_tables
from chipdb.store.connections import Store
from chipdb.store.errors import DatabaseError
from chipdb.store.location import locate


def run_all(processes, *jobs):
    started = [processes.Process(target=job[0], args=job[1:], daemon=True) for job in jobs]
    for process in started:
        process.start()
    for process in started:
        process.join(120)
    return [process.exitcode for process in started]


def kills(processes, stride, action, *args):
    """Kill `action` later and later, until it gets through. Yields after each kill."""
    for step in count(0, stride):
        (status,) = run_all(processes, (clients.killed_at, step, action, *args))
        if status == 0:
            assert step > 5 * stride
            print(f"{action.__name__}: killed {step // stride} times")
            return
        assert status == -signal.SIGKILL
        yield


def test_a_killed_ingest_leaves_whole_documents_only(processes, db, address):
    revised = sheet("p1-v2.md", rows=protector_rows((4.27, 4.3, 4.33)))
    db.add(sheet())
    db.correct("P1", "VDL", max="2.55 V", reason="misprint")
    db.close()
    seen = set()
    for _ in kills(processes, 2, clients.add_two, address):
        with connect(address) as reopened:
            stored = [reading.datasheet for reading in reopened._dump().readings]
            assert stored == [sheet(), full_sheet(), revised][: len(stored)]
            assert reopened.get("P1", "VCU")[0].max == (4.33 if len(stored) == 3 else 4.35)
            assert reopened.get("P1", "VDL")[0].max == 2.55
            seen.add(len(stored))
    assert seen >= {1, 2}
    assert len(db._dump().readings) == 3


def test_a_killed_init_leaves_no_half_made_database(processes, address):
    for _ in kills(processes, 5, clients.create, address):
        with pytest.raises(DatabaseError, match="no database at"):
            connect(address)
    assert connect(address).parts() == []


def test_a_killed_migration_leaves_the_old_format(processes, db, address, next_release):
    db.add(full_sheet())
    before = db._dump()
    db.close()
    for _ in kills(processes, 3, clients.upgrade, address, next_release):
        with connect(address) as reopened, reopened._store.reading() as connection:
            assert reopened._dump() == before
            left = set(inspect(connection).get_table_names())
            assert left == {*sql_tables.metadata.tables, "alembic_version"}
    with Store(locate(address)).reading() as connection:
        assert connection.exec_driver_sql("SELECT supplier FROM parts").all() == [("unknown",)]


def test_a_disk_that_refuses_a_write(processes, tmp_path):
    with init(tmp_path / "x.db", empty=True) as db:
        db.add(sheet())
    messages = processes.SimpleQueue()
    for size in count(0, 16_384):
        run_all(processes, (clients.add_on_a_full_disk, tmp_path / "x.db", size, messages))
        message = messages.get()
        with connect(tmp_path / "x.db") as db:
            stored = [reading.datasheet for reading in db._dump().readings]
        if message == "stored":
            break
        assert "the disk is full or refuses" in message
        assert stored == [sheet()]
    assert size > 32_768
    assert stored == [sheet(), full_sheet()]


@pytest.mark.parametrize("new_address", ["postgresql"], indirect=True)
def test_a_server_that_reports_a_full_disk(db):
    with db._store.writing() as connection:
        connection.exec_driver_sql(
            "CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql "
            "AS 'BEGIN RAISE disk_full; END';"
            "CREATE TRIGGER refuse BEFORE INSERT ON traits EXECUTE FUNCTION refuse()"
        )
    with pytest.raises(DatabaseError, match="the disk is full"):
        db.add(full_sheet())
    assert db._dump().readings == ()


def test_eight_clients_lose_and_duplicate_nothing(processes, address):
    barrier = processes.Barrier(8)
    jobs = [(clients.team_member, address, number, barrier) for number in range(8)]
    assert run_all(processes, *jobs) == [0] * 8
    with connect(address) as db:
        dumped = db._dump()
        assert len(db.parts()) == len(dumped.readings) == 1 + 8 * 3
        chain = [c for c in dumped.corrections if c.action == "corrected"]
        assert sorted(c.reason for c in chain) == [f"{n}/{t}" for n in range(8) for t in range(3)]
        assert all(later.before.max == earlier.after.max for earlier, later in pairwise(chain))
        assert [row.max for row in db.get("P1", "VCU")] == [chain[-1].after.max]
        assert sorted(r.typ for r in db.get("P1") if r.name.startswith("Figure")) == [*range(8)]


def test_a_reader_never_sees_a_revision_half_in(db):
    db.add(sheet(vendor="V"))

    def revise(number):
        db.add(sheet(f"v{number}.md", rows=protector_rows((4.0, 4.3, 5.0 + number)), vendor="V"))

    with ThreadPoolExecutor(4) as pool:
        writes = [pool.submit(revise, number) for number in range(12)]
        while not all(write.done() for write in writes):
            assert len(db.part("P1").rows) == 7
        assert [write.result() for write in writes] == [None] * 12


def test_the_default_database_is_made_once_by_many(processes, tmp_path):
    barrier, counts = processes.Barrier(4), processes.SimpleQueue()
    jobs = [(clients.first_use, str(tmp_path / "home"), barrier, counts)] * 4
    assert run_all(processes, *jobs) == [0] * 4
    assert [counts.get() for _ in jobs] == [8] * 4
