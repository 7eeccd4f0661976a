"""The power tree: where each chip's supply comes from."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from chipdb.core.board import Component, Pad
from chipdb.sims.checks.chips import Chip
from chipdb.sims.checks.circuit.elements import WIRE, Element, State, word
from chipdb.sims.checks.circuit.nets import Circuit, conducts
from chipdb.sims.checks.circuit.pins import function_of

REGULATORS = frozenset({"ldo", "buck", "boost"})
WIRE_OHMS = 1.0  # a shunt or a ballast in a supply line
FILTER_OHMS = 2_200.0  # before a protector's supply pin

_ENDS = {"A": "A", "ANODE": "A", "K": "K", "C": "K", "CATHODE": "K"}
_VOLTS = re.compile(r"(?i)(?<![\d.-])(?:(\d\d?)V(\d\d?)|(\d\d?(?:\.\d\d?)?)V)(?!\d)")


class Origin(StrEnum):
    CELL = "cell"
    USB = "USB"
    INPUT = "input"
    REGULATOR = "regulator"


@dataclass(frozen=True, slots=True)
class Source:
    origin: Origin
    name: str
    nets: frozenset[str]
    chip: Chip | None = None

    @property
    def named_volts(self) -> float | None:
        """What the names of its nets say, if they agree: `+3V3`, `5V_EXT`."""
        names = (net.rpartition("/")[2] for net in self.nets if not net.startswith("Net-"))
        found = (match for name in names if (match := _VOLTS.search(name)))
        volts = {float(match[3] or f"{match[1]}.{match[2]}") for match in found}
        return volts.pop() if len(volts) == 1 else None


@dataclass(frozen=True, slots=True)
class Feed:
    """One way from a source to a chip."""

    source: Source
    via: tuple[str, ...] = ()
    diodes: int = 0
    ohms: float = 0.0
    is_steered: bool = False
    """Through a diode or a transistor, which can part the two while another source is there."""


class PowerTree:
    def __init__(self, circuit: Circuit, chips: Sequence[Chip]) -> None:
        self._circuit, self._chips = circuit, {chip.component: chip for chip in chips}
        grounds = {net for chip in chips for net in chip.nets.get("ground", ())}
        self.grounds = circuit.joined(circuit.named("ground") | grounds)
        self.sources: list[Source] = []
        for source in self._sources(chips):
            taken = self.grounds.union(*(known.nets for known in self.sources))
            if source.nets and source.nets.isdisjoint(taken):
                self.sources.append(source)

    def feeds(self, chip: Chip) -> list[Feed]:
        """Each source that can reach the chip's supply pin, by the shortest way."""
        start = frozenset(chip.nets.get("supply", ()))
        nowhere = Source(Origin.INPUT, "", start)
        found: dict[Source, Feed] = {}
        seen, waiting = set(start), [(net, Feed(nowhere)) for net in sorted(start)]
        for net, feed in waiting:
            if source := next((one for one in self.sources if net in one.nets), None):
                found.setdefault(source, replace(feed, source=source))
            elif net not in self.grounds:
                ahead = {n: step for n, step in self._upstream(net, feed) if n not in seen}
                seen.update(ahead)
                waiting += ahead.items()
        return [feed for source, feed in found.items() if source.chip is not chip]

    def output_of(self, chip: Chip) -> frozenset[str]:
        """A converter without an output pin feeds through its inductor, or through its diode."""
        nets = set(chip.nets.get("output", ()))
        switching = chip.nets.get("switch", ())
        if not nets and "boost" not in chip.kinds:
            inductors = self._circuit.on(switching, Element.INDUCTOR)
            nets = {net for coil in inductors for net in coil.nets} - {*switching}
            nets -= self._circuit.joined(chip.nets.get("supply", ()))
        if not nets:
            diodes = map(_diode_ends, self._circuit.on(switching, Element.DIODE))
            nets = {cathode for anode, cathode in diodes if anode in switching}
        if not nets:  # other libraries number a diode's pads either way
            others = self._circuit.on(switching, Element.DIODE)
            unmarked = (diode for diode in others if not _is_marked(diode))
            nets = {net for diode in unmarked for net in diode.nets} - {*switching}
        return self._circuit.joined(nets - self.grounds)

    def _sources(self, chips: Sequence[Chip]) -> Iterator[Source]:
        """Of two that claim one net, the first has it."""
        circuit = self._circuit
        cell = {net for c in chips if "charger" in c.kinds for net in self.cell_pins(c)}
        cell |= {net for c in chips if "protector" in c.kinds for net in self.guarded_by(c)}
        yield Source(Origin.CELL, "the cell", circuit.joined(cell or circuit.named("cell")))
        for chip in chips:
            if not chip.kinds or REGULATORS.intersection(chip.kinds):
                yield Source(Origin.REGULATOR, chip.ref, self.output_of(chip), chip)
        for net in sorted(circuit.usb_supplies()):
            yield Source(Origin.USB, "USB", circuit.joined([net]))
        for net in sorted(circuit.named("rail")):
            nets = circuit.joined([net])
            if circuit.on(nets, Element.CONNECTOR):
                yield Source(Origin.INPUT, net.rpartition("/")[2], nets)

    def cell_pins(self, charger: Chip) -> tuple[str, ...]:
        """Some chargers call that pin OUT; where there is a BAT too, OUT feeds the board."""
        return charger.nets.get("battery") or charger.nets.get("output", ())

    def guarded_by(self, protector: Chip) -> frozenset[str]:
        """The nets that a protector measures, beyond the filter at its supply pin."""
        pins = protector.nets.get("supply", ())
        paths = (path for net in pins for path in self._circuit.paths(net))
        beyond = {net for path in paths if conducts(path, FILTER_OHMS) for net in path.ends}
        is_filtered = not self._circuit.on(pins, Element.CONNECTOR)
        return frozenset((is_filtered and beyond - {*pins} - self.grounds) or pins)

    def _upstream(self, net: str, feed: Feed) -> Iterator[tuple[str, Feed]]:
        for path in self._circuit.paths(net):
            ref = path.name.split()[0]  # a selector is set one way at a time
            may_close = path.is_wire and path.state == State.EITHER and ref not in feed.via
            if conducts(path, WIRE_OHMS) or may_close:
                via = feed.via if path.is_wire and conducts(path) else (*feed.via, ref)
                ohms = feed.ohms + (path.resistance or WIRE).ohms
                yield from ((end, replace(feed, via=via, ohms=ohms)) for end in path.ends)
        for part in self._circuit.on([net], Element.DIODE, Element.TRANSISTOR, Element.CHIP):
            through = replace(feed, via=(*feed.via, part.ref), is_steered=True)
            chip = self._chips.get(part)
            if self._circuit.elements[part] == Element.DIODE:
                anode, cathode = _diode_ends(part)
                if cathode == net and anode and not word("clamp").search(part.value):
                    yield anode, replace(through, diodes=feed.diodes + 1)
            elif chip and "load_switch" in chip.kinds and net in chip.nets.get("output", ()):
                yield from ((end, through) for end in chip.nets.get("supply", ()))
            elif net in (channel := _channel(part, chip, self._circuit.elements[part])):
                yield from ((end, through) for end in channel)


def _diode_ends(diode: Component) -> tuple[str, str]:
    """Anode and cathode. KiCad's own footprints have the cathode on pad 1."""
    nets = {_end_of(pad) or pad.number: pad.net for pad in diode.pads}
    if len(diode.pad_numbers) != 2:
        return nets.get("A", ""), nets.get("K", "")
    return nets.get("A", nets.get("2", "")), nets.get("K", nets.get("1", ""))


def _end_of(pad: Pad) -> str:
    return _ENDS.get(pad.function.upper()) or _ENDS.get(pad.number.upper(), "")


def _is_marked(diode: Component) -> bool:
    return any(map(_end_of, diode.pads)) or bool(re.search("(^|:)D_", diode.footprint))


def _channel(transistor: Component, chip: Chip | None, element: Element) -> set[str]:
    """The nets on a FET's source and drain. Of three pads without names, the first is the gate."""
    if chip and (nets := {*chip.nets.get("source", ()), *chip.nets.get("drain", ())}):
        return nets
    pads = [pad for pad in transistor.pads if pad.net]
    named = {pad.net for pad in pads if function_of(pad.function) in ("source", "drain")}
    is_plain = element == Element.TRANSISTOR and len(transistor.pad_numbers) == 3
    is_unnamed = is_plain and not any(pad.function for pad in pads)
    return named or {pad.net for pad in pads if is_unnamed and pad.number != "1"}
