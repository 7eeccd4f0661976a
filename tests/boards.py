"""Small boards for tests, written as KiCad writes them."""

from chipdb.ingest.boards.reader import read_board


def footprint(ref, value, pads, name="", extra=""):
    """`pads` is `"1=GND 2/VIN=VBUS"`: each pad's number, its name if it has one, and its net."""
    written = []
    for pad in pads.split():
        label, net = pad.split("=")
        number, _, function = label.partition("/")
        named = f'(pinfunction "{function}")' if function else ""
        written.append(f'(pad "{number}" smd rect (at 0 0) (net 1 "{net}") {named})')
    texts = f'(property "Reference" "{ref}") (property "Value" "{value}")'
    return f'(footprint "{name}" (layer "F.Cu") {texts} {extra} {" ".join(written)})'


def two_pins(ref, value, first, second, name="", extra=""):
    return footprint(ref, value, f"1={first} 2={second}", name, extra)


def pcb(*footprints):
    return "\n".join(["(kicad_pcb (version 20240108)", *footprints, ")"]).encode()


def board(*footprints):
    return read_board("test.kicad_pcb", pcb(*footprints))
