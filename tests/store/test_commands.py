"""The commands, on a small datasheet and on the bundled catalogue."""

import io
import subprocess
import sys

import pytest
from rich.cells import cell_len

from chipdb.api import reading
from chipdb.api.database import connect, init
from chipdb.core.errors import ChipdbError

DATASHEET = """# ZQ7001 single-cell lithium battery protection IC

Electrical Characteristics (TA = 25°C)

| Parameter | Symbol | Conditions | Min | Typ | Max | Unit |
|---|---|---|---|---|---|---|
| Overcharge detection voltage | VCU | | 4.25 | 4.30 | 4.35 | V |
| Over-discharge detection voltage | VDL | | 2.3 | 2.4 | 2.5 | V |
| Operating current | IOPE | VDD=3.6V | | 3 | 6 | µA |
| Power-down current | IPDN | VDD=2V | | 1 | 2 | µA |
| Output high voltage | VOH | | VDD-0.1 | VDD-0.02 | | V |
"""


@pytest.fixture
def datasheet(tmp_path):
    path = tmp_path / "数据 手册" / "zq7001.md"
    path.parent.mkdir()
    path.write_text(DATASHEET, "utf-8")
    return path


def test_from_a_file_to_its_history(cli, address, datasheet):
    def run(*args, status=0):
        return cli(*args, "--db", address, status=status)

    run("init", "--empty")
    assert "5 rows stored, 0 in doubt, 0 tables not read." in run("ingest", datasheet).stdout
    assert "unchanged" in run("ingest", datasheet).stdout
    assert [part["part"] for part in run("parts", "--format", "json").rows] == ["ZQ7001"]
    assert "VDD-0.1" in run("get", "zq7001", "VOH").stdout
    assert ">    7  | Overcharge detection voltage" in run("source", "zq7001", "VCU").stdout
    assert "corrected" in run("correct", "zq7001", "VCU", "--max=4.36V", "--reason=errata").stdout
    run("correct", "zq7001", "r_on", "--add", "--typ=45 mΩ", "--reason=missed")
    run("correct", "zq7001", "VCU", "--max=4.4V", "--confirm", "--reason=both", status=2)
    datasheet.write_text(DATASHEET.replace("4.35", "4.34"), "utf-8")
    assert "another look" in " ".join(run("ingest", datasheet).stdout.split())
    assert "? in doubt" in run("get", "zq7001", "VCU").stdout
    assert "NEEDS ANOTHER LOOK" in run("history", "zq7001").stdout
    events = [change["event"] for change in run("history", "--format", "json").rows]
    assert events == ["ingested", "corrected", "added", "ingested", "revised"]


def test_extract_needs_no_database(cli, datasheet, tmp_path):
    rows = cli("extract", datasheet, "--format", "json").rows
    assert [(row["symbol"], row["max"], row["line"]) for row in rows][2] == ("IOPE", 6e-6, 9)
    assert "Operating current" in cli("extract", datasheet).stdout
    assert not (tmp_path / "data-home").exists()


@pytest.mark.parametrize("workers", [1, 2])
def test_a_folder_goes_in_past_its_bad_files(cli, datasheet, monkeypatch, workers):
    monkeypatch.setattr(reading, "_WORTH_A_PROCESS", 0)
    folder = datasheet.parent
    (folder / "broken.PDF").write_bytes(b"%PDF-1.4 and no more")
    (folder / "nameless.md").write_text(DATASHEET.replace("ZQ7001", "A"), "utf-8")
    (folder / "._zq7001.md").write_bytes(b"\0\5")
    (folder / "photo.jpg").write_bytes(b"\xff\xd8")
    done = cli("ingest", folder, "absent.txt", "--workers", workers, "--format", "json", status=2)
    assert [row["outcome"] for row in done.rows] == ["stored", "failed", "failed", "failed"]
    assert all(name in done.stderr for name in ("broken.PDF", "--part", "absent.txt"))
    cli("ingest", folder / "nameless.md", "--part", "MINE1")
    assert [part.name for part in connect().parts("zq7001", "mine1")] == ["ZQ7001", "MINE1"]


def test_a_reader_that_crashes_costs_only_its_own_file(datasheet, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import os, sys\n"
        "from chipdb.api import database, reading\n"
        "reading._WORTH_A_PROCESS, real = 0, reading.read_content\n"
        "reading.read_content = lambda n, *a: os._exit(9) if n == 'crash.md' else real(n, *a)\n"
        "if __name__ == '__main__':\n"
        "    report = database.init(sys.argv[1], empty=True).ingest(sys.argv[2], workers=2)\n"
        "    print([s.parts for s in report.stored], [f.message for f in report.failures])\n"
    )
    (datasheet.parent / "crash.md").write_text("x")
    command = [sys.executable, script, tmp_path / "x.db", datasheet.parent]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert printed.startswith("[('ZQ7001',)] ['the reader crashed on crash.md")


def test_ingest_from_bytes(db):
    assert db.ingest_bytes("up/zq.md", DATASHEET.encode("utf-16")).stored[0].parts == ("ZQ7001",)
    assert db.part("zq7001").document.name == "zq.md"
    with pytest.raises(ChipdbError, match=r"x\.pdf"):
        db.ingest_bytes("x.pdf", b"%PDF-")


def test_source_draws_the_page_of_a_pdf(cli, tmp_path):
    from PIL import Image
    from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

    cells = [
        [cell.strip() for cell in line.split("|")[1:-1]] for line in DATASHEET.split("\n")[4:9]
    ]
    table = Table([cells[0], *cells[2:]], style=[("GRID", (0, 0), (-1, -1), 0.5, "black")])
    pdf = str(tmp_path / "zq.pdf")
    SimpleDocTemplate(pdf).build([Paragraph("ZQ7001 Electrical Characteristics"), table])
    cli("ingest", pdf, "--part", "ZQ7001")
    pictures = []
    for symbol in ("VCU", "VDL"):
        assert "page 1" in cli("source", "zq7001", symbol, "--image", "out.png").stdout
        pictures.append(Image.open(io.BytesIO((tmp_path / "out.png").read_bytes())).tobytes())
    assert pictures[0] != pictures[1]
    assert "no page to draw" in cli("source", "m9060", "VCU", "--image", "t.png", status=2).stderr


def test_three_names_give_one_row(cli):
    names = ("VCU", "v_overcharge", "过充电检测电压")
    found = [cli("get", "xr9012p-b", name, "--format", "json").rows for name in names]
    assert found[0] == found[1] == found[2]
    assert [(r["min"], r["typ"], r["max"], r["line"]) for r in found[0]] == [(4.25, 4.3, 4.35, 83)]


def test_what_is_not_plainly_printed_shows_at_80_columns(cli):
    for args, words in [
        (("xr9012p-c", "VCU"), ("4.475", "inherited", "Overcharge", "过充电检测电压")),
        (("m9060", "i_overcurrent"), ("1.875", "derived")),
        (("xr9012p-b", "i_short"), ("* guaranteed by design",)),
        (("sum6066", "temp_regulation"), ("! the datasheet contradicts itself", "130 °C")),
    ]:
        printed = cli("get", *args).stdout
        assert all(word in printed for word in words), printed
    for family in ("m9060", "sum6066", "xr9012"):
        printed = cli("get", family, "--ids").stdout
        assert max(map(cell_len, printed.split("\n"))) <= 80
        assert "…" not in printed


def test_names_that_match_nothing(cli):
    for args, message in [
        (("sum6066", "v_overdischarge"), "v_overdischarge is not specified for SUM6066"),
        (("sum6066", "v_flaot"), "Did you mean v_float"),
        (("sum6606",), "Did you mean SUM6066"),
        (("m9060", "i_charge", "--conditions", "RPROG=7k"), "\n  RPROG = 3.3K"),
    ]:
        assert message in cli("get", *args, status=2).stderr


def test_frames_have_their_types_even_where_nothing_is_stated():
    import polars as pl

    frame = connect().get("m9060", "i_overcurrent").frame()
    assert frame.select("min", "typ", "basis").rows() == [(None, 1.875, "derived")]
    assert (frame["min"].dtype, frame["flags"].dtype) == (pl.Float64, pl.List(pl.String))


def test_init_again_removes_nothing(tmp_path):
    before = init(tmp_path / "x.db")._dump()
    assert init(tmp_path / "x.db")._dump() == init(tmp_path / "x.db", empty=True)._dump() == before


def test_a_lookup_loads_nothing_heavy():
    """Pydantic is not in the list because Typer itself parses options with it."""
    command = [sys.executable, "-X", "importtime", "-m", "chipdb", "get", "m9060", "VCU"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.split("\n")}
    assert "sqlalchemy" in loaded
    assert not loaded & {"alembic", "duckdb", "numba", "numpy", "polars", "scipy"}
