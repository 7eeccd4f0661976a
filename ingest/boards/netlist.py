"""The components of a netlist that KiCad's schematic editor exported."""

from collections import defaultdict
from collections.abc import Iterator

from chipdb.core.board import Component, Pad
from chipdb.ingest.boards.trees import Node


def netlist_components(netlist: Node) -> Iterator[Component]:
    symbols = {_symbol(part): part for part in netlist.all("libparts", "libpart")}
    pads: dict[str, list[Pad]] = defaultdict(list)
    for net in netlist.all("nets", "net"):
        name = net.text("name") or f"Net {net.text('code')}"
        for node in net.all("node"):
            pads[node.text("ref")].append(Pad(node.text("pin"), name, node.text("pinfunction")))
    for component in netlist.all("components", "comp"):
        source = next(component.all("libsource"), Node(""))
        pins = symbols.get(_symbol(source), Node("")).all("pins", "pin")
        functions = {pin.text("num"): pin.text("name").removeprefix("~") for pin in pins}
        fields = {field.text("name"): field.text() for field in component.all("fields", "field")}
        fields |= {p.text("name"): p.text("value") for p in component.all("property")}
        fields["Description"] = component.text("description") or source.text("description")
        yield Component(
            ref=component.text("ref"),
            value=component.text("value"),
            footprint=component.text("footprint"),
            symbol=_symbol(source),
            fields=tuple((name, text) for name, text in fields.items() if text),
            pads=tuple(
                Pad(pad.number, pad.net, pad.function or functions.get(pad.number, ""))
                for pad in pads[component.text("ref")]
            ),
            fitted=fields.get("dnp") != "" and "exclude_from_board" not in fields,
        )


def _symbol(node: Node) -> str:
    return f"{node.text('lib')}:{node.text('part')}".strip(":")
