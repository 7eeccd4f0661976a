"""Each format of KiCad gives the same components, and a bad file a clear refusal."""

import stat
import sys

import pytest
from boards import pcb, two_pins
from hypothesis import given
from hypothesis import strategies as st

from chipdb.core import limits
from chipdb.core.board import Pad
from chipdb.core.errors import ChipdbError, LimitError
from chipdb.ingest.boards.reader import load_board, read_board

VERSION_5 = """(kicad_pcb (version 20171130) (net 0 "") (net 1 GND) (net 2 "Net-(R1-Pad1)")
  (module Resistor_SMD:R_0603 (layer F.Cu) (fp_text reference R1 (at 0 0))
    (fp_text value 4k7 (at 0 0)) (fp_text user %R (at 0 0))
    (pad 1 smd rect (at 0 0) (net 2 "Net-(R1-Pad1)")) (pad 2 smd rect (at 0 0) (net 1 GND))))"""
VERSION_6 = """(kicad_pcb (version 20211014) (net 1 "GND") (net 2 "Net-(R1-Pad1)")
  (footprint "Resistor_SMD:R_0603" (fp_text reference "R1") (fp_text value "4k7")
    (pad "" np_thru_hole circle) (pad "1" smd rect (net 2)) (pad "2" smd rect (net 1 "GND"))))"""
VERSION_9 = """(kicad_pcb (version 20241229)
\t(footprint "Resistor_SMD:R_0603" (property "Reference" "R1" (at 0 0)) (property "Value" "4k7")
\t\t(descr "a \\"small\\" one (0603)") (attr smd)
\t\t(pad "1" smd rect (net 2 "Net-(R1-Pad1)")) (pad "2" smd rect (net "GND"))))"""
NETLIST = """(export (version D)
  (components (comp (ref R1) (value 4k7) (footprint Resistor_SMD:R_0603)
    (libsource (lib Device) (part R))))
  (libparts (libpart (lib Device) (part R) (pins (pin (num 1) (name ~)) (pin (num 2) (name ~)))))
  (nets (net (code 1) (name "Net-(R1-Pad1)") (node (ref R1) (pin 1)))
    (net (code 2) (name GND) (node (ref R1) (pin 2)))))"""
XML = """<?xml version="1.0" encoding="UTF-8"?>
<export version="E"><components><comp ref="R1"><value>4k7</value>
<footprint>Resistor_SMD:R_0603</footprint><libsource lib="Device" part="R"/></comp></components>
<nets><net code="1" name="Net-(R1-Pad1)"><node ref="R1" pin="1"/></net>
<net code="2" name="GND"><node ref="R1" pin="2"/></net></nets></export>"""
FILES = [VERSION_5, VERSION_6, VERSION_9, NETLIST, XML]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", FILES, ids=["5", "6", "9", "net", "xml"])
def test_every_format_gives_the_same_resistor(text, encoding):
    (found,) = read_board("a", text.replace("\n", "\r\n").encode(encoding)).components
    assert (found.ref, found.value, found.footprint) == ("R1", "4k7", "Resistor_SMD:R_0603")
    assert found.pads == (Pad("1", "Net-(R1-Pad1)"), Pad("2", "GND"))
    assert found.fitted


@pytest.mark.parametrize(
    "text",
    [
        VERSION_9.replace("(attr smd)", "(attr smd dnp)"),
        NETLIST.replace("(libsource", '(property (name "dnp")) (libsource'),
        XML.replace("<libsource", '<property name="dnp"/><libsource'),
    ],
)
def test_a_part_that_is_not_populated(text):
    assert not read_board("a", text.encode()).components[0].fitted


def test_a_netlist_takes_the_names_of_pins_from_the_symbol():
    text = NETLIST.replace("(num 1) (name ~)", "(num 1) (name PROG)")
    assert read_board("a", text.encode()).components[0].pads[0].function == "PROG"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (VERSION_5[:-30], "cut short"),
        (VERSION_5 + ")", r"line 4: a stray \)"),
        (XML[:-20], "line 5: .*damaged"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><export/>', "document type"),
        ("(kicad_sch (version 20231120))", "has no nets; give the .kicad_pcb"),
        ("(kicad_pcb (version 20240108))", "no connected components"),
        ("", "no KiCad board"),
        ("(" * 200, "too many nested brackets"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(text, message):
    with pytest.raises(ChipdbError, match=message):
        read_board("a", text.encode())


def test_a_huge_file_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "BOARD_BYTES", 100)
    with pytest.raises(LimitError, match="bytes in a"):
        read_board("a", VERSION_5.encode())


@given(
    st.sampled_from(FILES),
    st.integers(0, 400),
    st.integers(0, 30),
    st.text('()"<>/ a1', max_size=6),
)
def test_a_damaged_file_gives_a_board_or_a_message(text, at, lost, put):
    try:
        assert read_board("a", (text[:at] + put + text[at + lost :]).encode()).components
    except ChipdbError as error:
        assert "a" in str(error)


@pytest.mark.parametrize("named", ["lamp.kicad_sch", "lamp.kicad_pro", "."])
def test_a_schematic_or_a_project_stands_for_the_board_beside_it(tmp_path, named):
    (tmp_path / "lamp.kicad_sch").write_text("(kicad_sch)")
    (tmp_path / "lamp.kicad_pro").write_text("{}")
    (tmp_path / "lamp.kicad_pcb").write_bytes(pcb(two_pins("R1", "1k", "A", "B")))
    assert load_board(tmp_path / named).name == "lamp.kicad_pcb"


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a script")
def test_a_lone_schematic_goes_through_kicad_cli_if_there_is_one(tmp_path, monkeypatch):
    (schematic := tmp_path / "lamp.kicad_sch").write_text("(kicad_sch)")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(ChipdbError, match="File, Export, Netlist"):
        load_board(schematic)
    script = f"import sys; open(sys.argv[sys.argv.index('-o') + 1], 'w').write({NETLIST!r})"
    (program := tmp_path / "kicad-cli").write_text(f"#!{sys.executable}\n{script}\n")
    program.chmod(stat.S_IRWXU)
    assert load_board(schematic).components[0].value == "4k7"
