"""A protector's FETs, and whether it is wired so that it can sense the current and stop it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from chipdb.core.board import Component
from chipdb.data import word_list
from chipdb.expressions import Verdict
from chipdb.sims.checks.chips import Chip
from chipdb.sims.checks.circuit.elements import Element
from chipdb.sims.checks.circuit.nets import Circuit
from chipdb.sims.checks.circuit.pins import function_of, pad_names, printed_names
from chipdb.sims.checks.rails import WIRE_OHMS, PowerTree

_SERIES_OHMS = 20_000.0  # the most that stands before a gate or a sense pin
_GATES = {"discharge_gate": "discharge", "charge_gate": "charge"}

Remark = tuple[Verdict, str]


@dataclass(frozen=True, slots=True)
class Switch:
    """One FET that a protector drives. `source` is empty where its pins are not known."""

    component: Component
    source: str


class Protection:
    """A low-side protector: its ground is the cell's minus, and it senses the board's ground."""

    def __init__(
        self, chip: Chip, chips: Sequence[Chip], circuit: Circuit, tree: PowerTree
    ) -> None:
        self._chip, self._circuit, self._tree = chip, circuit, tree
        self._chips = chips
        self._parts = {other.component: other.parts for other in chips}
        self._cell_minus = circuit.joined(chip.nets.get("ground", ()))
        self.switches = {job: list(self._driven_by(pin)) for pin, job in _GATES.items()}

    @property
    def has_own_fets(self) -> bool:
        return (
            "sense" in self._chip.nets
            and self._chip.nets.keys().isdisjoint(_GATES)
            and any(
                row.key in ("r_on", "i_overcurrent")
                for part in self._chip.parts
                for row in part.rows
            )
        )

    @property
    def fets(self) -> list[Component]:
        return list(dict.fromkeys(s.component for found in self.switches.values() for s in found))

    def remarks(self) -> list[Remark]:
        """What is wrong, or cannot be told. None if the wiring is right."""
        ref, nets = self._chip.ref, self._chip.nets
        if not {"supply", "ground", "sense"} <= nets.keys():
            if {"supply", "ground"} <= nets.keys() and self._names_a_sense_pin():
                return [(Verdict.FAIL, f"{ref}'s sense pin is not connected")]
            return [
                (Verdict.UNKNOWN, f"which pads of {ref} are supply, ground and sense is unknown")
            ]
        sensed = self._behind(nets["sense"])
        if sensed & self._cell_minus:
            why = "its sense pin and its ground are joined, so it sees no current and cuts none off"
            return [(Verdict.FAIL, f"{ref} cannot work: {why}; part the cell's minus from ground")]
        found = [*self._cell_remarks(), *self._bypass_remarks()]
        return found if self.has_own_fets else [*found, *self._switch_remarks(sensed)]

    def _names_a_sense_pin(self) -> bool:
        names = pad_names(self._chip.component, self._chip.parts)
        return "sense" in map(function_of, names.values())

    def _cell_remarks(self) -> Iterator[Remark]:
        ref, circuit = self._chip.ref, self._circuit
        if not self._leaves_board(
            circuit.joined(self._tree.guarded_by(self._chip), up_to=WIRE_OHMS)
        ):
            yield Verdict.FAIL, f"{ref}'s supply pin leads to no connector or pad for the cell"
        if not self._leaves_board(circuit.joined(self._cell_minus, up_to=WIRE_OHMS)):
            why = "so the cell's current does not pass its FETs"
            yield Verdict.FAIL, f"no connector or pad is on {ref}'s ground, {why}"

    def _bypass_remarks(self) -> Iterator[Remark]:
        """A regulator on the cell's minus may be meant to stay on; a charger there is a fault."""
        for chip in self._chips:
            is_bypassing = self._cell_minus.intersection(chip.nets.get("ground", ()))
            if is_bypassing and "protector" not in chip.kinds:
                verdict = Verdict.FAIL if "charger" in chip.kinds else Verdict.UNKNOWN
                why = f"so {self._chip.ref} cannot cut it off; move it beyond the FETs"
                yield verdict, f"{chip.ref}'s ground is the cell's minus, {why}"

    def _leaves_board(self, nets: frozenset[str]) -> bool:
        """Through a connector, a pad for a wire, or a part that may be the cell's holder."""
        passive = self._circuit.on(nets, Element.PASSIVE, Element.CHIP)
        is_holder = any(len(c.nets) <= 2 and not re.fullmatch(r"C\d+", c.ref) for c in passive)
        return is_holder or bool(self._circuit.on(nets, Element.CONNECTOR, Element.SWITCH))

    def _switch_remarks(self, sensed: frozenset[str]) -> Iterator[Remark]:
        ref, board_side = self._chip.ref, self._circuit.joined(sensed)
        wanted = {
            "discharge": (self._cell_minus, "the cell's minus"),
            "charge": (board_side, f"the net that {ref} senses"),
        }
        for job, (nets, where) in wanted.items():
            if not self.switches[job]:
                is_known = any(_GATES.get(f) == job for f in self._functions())
                verdict = Verdict.FAIL if is_known else Verdict.UNKNOWN
                yield verdict, f"no FET is found on {ref}'s {job} gate pin"
            for switch in self.switches[job]:
                fet = switch.component.ref
                if self._is_p_channel(switch.component):
                    yield Verdict.FAIL, f"{fet} is a P-channel FET; use an N-channel one"
                elif not switch.source:
                    yield Verdict.UNKNOWN, f"which source of {fet} belongs to which gate is unknown"
                elif not self._circuit.joined([switch.source], up_to=0.1) & nets:
                    remedy = "swap the gates or the sources"
                    yield Verdict.FAIL, f"the {job} FET in {fet} has no source on {where}; {remedy}"
        yield from self._drain_remarks(board_side)

    def _drain_remarks(self, board_side: frozenset[str]) -> Iterator[Remark]:
        """The drains must be joined to each other, and to neither source."""
        drains = [
            self._circuit.joined(net for net, name in self._named(fet) if _is(name, "drain"))
            for fet in self.fets
        ]
        for fet, nets in zip(self.fets, drains, strict=True):
            if nets & (self._cell_minus | board_side):
                yield (
                    Verdict.FAIL,
                    f"a drain of {fet.ref} is joined to a source, which shorts a FET",
                )
        are_single = {*self.switches["charge"]} and not any(
            s.component is t.component
            for s in self.switches["charge"]
            for t in self.switches["discharge"]
        )
        if are_single and len(drains) > 1 and not frozenset.intersection(*drains):
            refs = ", ".join(fet.ref for fet in self.fets)
            yield (
                Verdict.FAIL if all(drains) else Verdict.UNKNOWN,
                f"no net joins the drains of {refs}",
            )

    def _functions(self) -> set[str]:
        return set(map(function_of, pad_names(self._chip.component, self._chip.parts).values()))

    def _behind(self, pins: Sequence[str]) -> frozenset[str]:
        """The pins' nets, and those beyond one resistor."""
        near = self._circuit.joined(pins)
        if not near.isdisjoint(self._tree.grounds):
            return near
        paths = (path for net in near for path in self._circuit.paths(net))
        low = (p for p in paths if p.resistance and 0 < p.resistance.ohms <= _SERIES_OHMS)
        return near.union(*(path.ends for path in low))

    def _gate_nets(self, pin: str) -> frozenset[str]:
        return self._behind(self._chip.nets.get(pin, ())) - self._tree.grounds

    def _driven_by(self, pin: str) -> Iterator[Switch]:
        gates = self._gate_nets(pin)
        for fet in self._circuit.on(gates, Element.TRANSISTOR, Element.CHIP):
            if fet is not self._chip.component:
                yield Switch(fet, self._source_beside(fet, gates))

    def _source_beside(self, fet: Component, gates: frozenset[str]) -> str:
        """In a package of two, G1 goes with S1. The datasheet may number what the file does not."""
        parts = self._parts.get(fet, ())
        for names in (pad_names(fet, parts), printed_names(fet, parts), self._usual_names(fet)):
            named = [(pad.net, names.get(pad.number, "")) for pad in fet.pads if pad.net]
            numbers = {_digits(name) for net, name in named if net in gates and _is(name, "gate")}
            sources = {
                net for net, name in named if _is(name, "source") and _digits(name) in numbers
            }
            if len(sources) == 1:
                return sources.pop()
        return ""

    def _named(self, fet: Component) -> list[tuple[str, str]]:
        names = pad_names(fet, self._parts.get(fet, ())) or self._usual_names(fet)
        return [(pad.net, names.get(pad.number, "")) for pad in fet.pads if pad.net]

    def _usual_names(self, fet: Component) -> dict[str, str]:
        """A usual pin-out, if the gate pins lead to just its gates and no name is against it."""
        drawn = pad_names(fet, self._parts.get(fet, ()))
        gates = {net for pin in _GATES for net in self._gate_nets(pin)}
        driven = {pad.number for pad in fet.pads if pad.net in gates}
        for pinout in word_list("boards")["fets"].values():
            names = {str(number): name for number, name in enumerate(pinout.split(), 1)}
            if (
                {*fet.pad_numbers} <= names.keys()
                and driven == {number for number, name in names.items() if _is(name, "gate")}
                and all(_is(names.get(n, ""), function_of(name)) for n, name in drawn.items())
            ):
                return names
        return {}

    def _is_p_channel(self, fet: Component) -> bool:
        rows = (row for part in self._parts.get(fet, ()) for row in part.rows)
        signs = {row.min < 0 for row in rows if row.key == "v_ds_breakdown" and row.min}
        return signs == {True}


def _is(name: str, function: str) -> bool:
    return function_of(name) == function


def _digits(name: str) -> str:
    return re.sub(r"\D", "", name)
