"""The archive gives back all that was put in, now and in later releases."""

import io
import json
import zipfile
from pathlib import Path

import pytest

from chipdb.api.database import init
from chipdb.api.exchange import export
from chipdb.core import limits
from chipdb.core.errors import ChipdbError, LimitError
from chipdb.core.records import Basis
from chipdb.store.archive import read_archive

FIXTURES = Path(__file__).parents[2] / "store/fixtures"


@pytest.fixture
def archive(db, tmp_path):
    return export(db, tmp_path / "all.chipdb").path


def changed(archive, member, change):
    file = io.BytesIO()
    with zipfile.ZipFile(archive) as source, zipfile.ZipFile(file, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, change(content) if name.startswith(member) else content)
    return file.getvalue()


@pytest.mark.parametrize("engine", ["sqlite", "postgresql"])
def test_an_empty_database_becomes_the_same_database(db, archive, engine, request, tmp_path):
    on_server = engine == "postgresql"
    address = request.getfixturevalue("postgres_address")() if on_server else tmp_path / "new.db"
    with init(address, empty=True) as copy:
        for _ in range(2):
            assert copy.ingest(archive).failures == ()
            assert copy._dump() == db._dump()
        assert copy.parts() == db.parts()
        assert copy.history().fields() == db.history().fields()
        assert copy.get("XR9012P-B", "r_on")[0].max == 0.015
        assert "4.275" in copy.source("AB100", "v_overcharge")[0].fields()["text"]
        first = next(r.datasheet for r in copy._dump().readings if r.datasheet.content)
        assert (first.document.name, first.parts[0].rows[0].min) == ("first.csv", 4.25)
        assert export(copy, tmp_path / "again.chipdb").path.read_bytes() == archive.read_bytes()


def test_from_the_command_line(cli, db):
    cli("export", "backup", "--format", "chipdb", "--db", db)
    cli("init", "--empty", "--db", "new.db")
    cli("ingest", "backup", "--db", "new.db")
    old, new = (cli("get", "XR9012", "--format", "json", "--db", d).rows for d in (db, "new.db"))
    assert new == old
    assert "corrected" in {row["basis"] for row in new}


def test_an_empty_database_has_an_archive_too(empty, tmp_path):
    assert empty.ingest(export(empty, tmp_path / "none.chipdb").path).failures == ()


def test_format_1_is_read_for_ever(empty):
    """Never write this file again: users hold archives like it."""
    assert empty.ingest(FIXTURES / "format1.chipdb").failures == ()
    (threshold,) = empty.get("AB100", "v_overcharge")
    assert (threshold.min, threshold.max, threshold.basis) == (4.275, 4.33, Basis.CORRECTED)
    assert [r.datasheet.document.name for r in empty._dump().readings][:2] == ["a.csv", "b.csv"]
    assert empty._dump().corrections[0].reason == "erratum 2"
    assert empty.part("Ä1").lookups[0].points == ((None, 0.3), (3300, 0.6))


def test_format_2_is_read_for_ever(empty):
    """Never write this file again either."""
    for _ in range(2):
        assert empty.ingest(FIXTURES / "format2.chipdb").failures == ()
    assert [(part.name, part.vendor) for part in empty.parts("P1")] == [("Q2", "Acme")]
    assert [(row.part, row.max) for row in empty.get("OLD", "VDL")] == [("N1", 2.55)]
    assert [part.name for part in empty.parts("F1")] == ["F1-B"]
    (run,) = empty._runs.list(results=True)
    assert (run.status, run.seed, run.summary[0]["failures"]) == ("done", 1, 0)


def test_saved_runs_come_along(empty, tmp_path):
    with empty._runs.start({"title": "µ"}, 2**70, {"P1": "abc"}) as recording:
        recording.finish([{"yield": 0.5}], [], "<p>report</p>")
    with init(tmp_path / "copy.db", empty=True) as copy:
        copy.ingest(archive := export(empty, tmp_path / "runs.chipdb").path)
        assert (copy._runs.get(1), copy._runs.report(1)) == (empty._runs.get(1), "<p>report</p>")
    damaged = changed(archive, "records", lambda text: text.replace(b'"done"', b'"maybe"'))
    with init(tmp_path / "bad.db", empty=True) as other, pytest.raises(ChipdbError, match="run 1"):
        other.ingest_bytes("x.chipdb", damaged)


def test_a_newer_format_is_refused(archive):
    newer = changed(archive, "chipdb-archive", lambda _: json.dumps({"format": 3, "new": 1}))
    with pytest.raises(ChipdbError, match=r"format 3, .* reads up to format 2; upgrade chipdb"):
        read_archive("x.chipdb", newer)


@pytest.mark.parametrize(
    ("member", "change", "message"),
    [
        ("documents/", lambda content: content + b"!", "does not match its hash"),
        ("records", lambda content: content[:-9], "damaged"),
        ("records", lambda _: b"[" * 100_000, "damaged"),
        ("records", lambda content: content.replace(b"4.275", b"NaN"), "a finite number"),
        ("chipdb-archive", lambda _: b"[]", "expected a table of fields"),
    ],
)
def test_a_damaged_archive_stores_nothing(archive, empty, member, change, message):
    with pytest.raises(ChipdbError, match=message):
        empty.ingest_bytes("x.chipdb", changed(archive, member, change))
    assert empty._dump().readings == ()


def test_a_cut_archive_is_refused(archive):
    with pytest.raises(ChipdbError, match="damaged"):
        read_archive("x.chipdb", archive.read_bytes()[:-100])


def test_an_archive_too_large_to_read_is_not_written(db, archive, monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "ARCHIVE_BYTES", 1000)
    with pytest.raises(LimitError):
        read_archive("x.chipdb", archive.read_bytes())
    with pytest.raises(LimitError):
        export(db, tmp_path / "large.chipdb")
    assert list(tmp_path.iterdir()) == [archive]
