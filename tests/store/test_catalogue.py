from importlib.resources import files

import pytest
from store.samples import family, values

from chipdb.api.catalogue import catalogue_files
from chipdb.api.database import connect, init
from chipdb.core.errors import ChipdbError
from chipdb.core.text import CHINESE
from chipdb.store.bundled import bundled_datasheets
from chipdb.store.overlay import overlays, parse_overlay, with_overlay


def test_the_catalogue_is_not_stale(datasheets):
    folder = files("chipdb.data") / "catalogue"
    shipped = {f.name: f.read_text("utf-8") for f in folder.iterdir() if f.name.endswith(".json")}
    fresh = catalogue_files((datasheets / "core").glob("*.txt"))
    stale = [name for name in shipped | fresh if shipped.get(name) != fresh.get(name)]
    assert not stale, "write it anew: see data/catalogue/README.md"


def test_every_bundled_row_has_an_english_name():
    rows = [row for s in bundled_datasheets() for held in (s, *s.parts) for row in held.rows]
    assert len(rows) > 400
    assert [row for row in rows if not row.name_en or CHINESE.search(row.name_en)] == []


def test_every_overlay_belongs_to_bundled_parts():
    names = {s.document.sha256: {part.name for part in s.parts} for s in bundled_datasheets()}
    for overlay in overlays().values():
        named = {name for fact in (*overlay.rows, *overlay.traits) for name in fact.parts}
        assert named <= names[overlay.sha256]


def test_the_five_files_give_the_bundled_parts(db, datasheets):
    db.ingest(*(datasheets / "core").glob("*.txt"))
    assert len(db.parts()) == 8
    assert db.parts() == connect().parts()
    (inherited,), (derived,) = db.get("XR9012P-C", "v_overcharge"), db.get("M9060", "i_overcurrent")
    assert (values(inherited), inherited.basis) == ((4.375, 4.425, 4.475), "inherited")
    assert (values(derived), derived.basis) == ((None, 1.875, None), "derived")


def test_the_real_file_attaches_its_text_and_keeps_the_overlay(datasheets, tmp_path):
    db, file = init(tmp_path / "x.db"), datasheets / "core" / "m9060.txt"
    before = db.part("M9060")
    assert before.traits
    assert db.source("M9060", "VCU")[0].lines == ()
    assert db.ingest(file).stored[0].outcome == "attached"
    assert db.part("M9060") == before
    assert "4.275" in dict(db.source("M9060", "VCU")[0].lines)[88]
    with init(tmp_path / "y.db", empty=True) as other:
        other.ingest_bytes("a.txt", file.read_text("utf-8").replace("\n", "\r\n").encode("utf-16"))
        assert (other.part("M9060").rows, other.part("M9060").traits) == (
            before.rows,
            before.traits,
        )
    (revised,) = db.ingest_bytes("v2.txt", file.read_bytes().replace(b"4.275", b"4.27")).stored
    assert "goes without the bundled facts" in revised.notices[-1]


OVERLAY = """
sha256 = "x"
vendor = { name = "Example", line = 1 }
rows = [{ key = "r_on", typ = "45 mΩ", line = 9, parts = ["F1-C"] }]
traits = [{ name = "zero_volt_charging", value = "allowed", line = 12 }]
"""


def test_an_overlay_adds_rows_traits_and_the_vendor():
    b, c = with_overlay(family(), parse_overlay(OVERLAY, "x.toml")).parts
    prose = [(r.part, r.typ, r.place.line) for r in b.rows + c.rows if r.section == "prose"]
    assert prose == [("F1-C", 0.045, 9)]
    assert [(part.vendor, part.traits[0].value) for part in (b, c)] == [("Example", "allowed")] * 2


@pytest.mark.parametrize(
    ("good", "bad", "message"),
    [("typ", "tpy", "unknown field"), ("r_on", "ron", "unknown key"), ("mΩ", "mV", "Ω is needed")],
)
def test_a_wrong_overlay_is_refused(good, bad, message):
    with pytest.raises(ChipdbError, match=message):
        with_overlay(family(), parse_overlay(OVERLAY.replace(good, bad), "x.toml"))
