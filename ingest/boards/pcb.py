"""The components of a `.kicad_pcb`. KiCad 5 calls them modules, and later versions footprints."""

import re
from collections.abc import Iterator

from chipdb.core.board import Component, Pad
from chipdb.ingest.boards.trees import Node

GEOMETRY = frozenset(
    {"segment", "via", "arc", "zone", "xy", "at", "effects", "model", "embedded_files", "uuid"}
    | {f"{owner}_{shape}" for owner in ("gr", "fp") for shape in ("line", "arc", "poly", "circle")}
)


def pcb_components(board: Node) -> Iterator[Component]:
    names = {net.words[0]: net.words[-1] for net in board.all("net") if net.words}
    for footprint in (*board.all("module"), *board.all("footprint")):
        fields = _fields(footprint)
        pads = (_pad(pad, names) for pad in footprint.all("pad") if pad.text())
        yield Component(
            ref=fields.pop("Reference", ""),
            value=fields.pop("Value", ""),
            footprint=footprint.text(),
            fields=tuple((name, text) for name, text in fields.items() if text),
            pads=tuple(dict.fromkeys(pads)),
            fitted="dnp" not in footprint.words_of("attr"),
            ties=_ties(footprint),
        )


def _fields(footprint: Node) -> dict[str, str]:
    texts = (text.words for text in footprint.all("fp_text") if text.text() != "user")
    found = {words[0].capitalize(): words[1] for words in texts if len(words) > 1}
    return found | {p.words[0]: p.words[1] for p in footprint.all("property") if len(p.words) > 1}


def _pad(pad: Node, names: dict[str, str]) -> Pad:
    """A net is `(net 3 "GND")`, or its number or its name alone."""
    words = pad.words_of("net")
    net = words[1] if len(words) > 1 else names.get(words[0], words[0]) if words else ""
    return Pad(pad.text(), net, pad.text("pinfunction"))


def _ties(footprint: Node) -> tuple[tuple[str, ...], ...]:
    """Before version 7, a net tie was known by its first keywords."""
    if groups := footprint.words_of("net_tie_pad_groups"):
        return tuple(tuple(re.findall(r"[^,\s]+", group)) for group in groups)
    is_tie = footprint.text("tags").startswith("net tie")
    numbers = tuple(pad.text() for pad in footprint.all("pad"))
    return (numbers,) if is_tie and len(numbers) > 1 and "umper" not in footprint.text() else ()
