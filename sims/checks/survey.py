"""A board's power circuits, traced: its chips, their networks and the power tree."""

from collections.abc import Sequence

from chipdb.sims.checks.chips import Chip
from chipdb.sims.checks.circuit.nets import Circuit
from chipdb.sims.checks.circuit.networks import Setting, settings_at
from chipdb.sims.checks.rails import Feed, Origin, PowerTree
from chipdb.sims.checks.wiring import Protection
from chipdb.spec import resolve


class Survey:
    """A board's power circuits, traced."""

    def __init__(self, circuit: Circuit, chips: Sequence[Chip]) -> None:
        self.circuit, self.chips = circuit, chips
        self.tree = PowerTree(circuit, chips)
        self.protections = {
            c: Protection(c, chips, circuit, self.tree) for c in self.of("protector")
        }

    def of(self, *kinds: str) -> list[Chip]:
        return [chip for chip in self.chips if not {*kinds}.isdisjoint(chip.kinds)]

    def feeds(self, chip: Chip) -> list[Feed]:
        """A charger's input is never meant to come from its own cell."""
        feeds = self.tree.feeds(chip)
        return [f for f in feeds if f.source.origin != Origin.CELL or "charger" not in chip.kinds]

    def programming(self, chip: Chip) -> list[Setting]:
        """The resistor on the programming pin. There is no setting if there is no such pin."""
        if not (net := chip.net("program")):
            return []
        return settings_at(self.circuit, chip.component, net, {"ground": self._ground_of(chip)})

    def is_programming_shorted(self, chip: Chip) -> bool:
        """Only where the datasheet gives the current by a law, which then has no limit."""
        has_law = all(resolve(part, "prog_gain") or resolve(part, "v_prog") for part in chip.parts)
        return has_law and chip.net("program") in self._ground_of(chip)

    def divider(self, chip: Chip) -> list[Setting]:
        """The feedback divider. A fixed regulator has none, or has that pin on its output."""
        net, output = chip.net("feedback"), self.tree.output_of(chip)
        if not net or net in output or net in self.tree.grounds:
            return []
        is_fixed = any(row.key == "v_out" and row.typ for part in chip.parts for row in part.rows)
        if "charger" in chip.kinds or (is_fixed and not self.circuit.paths(net)):
            return []
        if not output:
            return [Setting(unknown="its output is not found")]
        rails = {"output": output, "ground": self._ground_of(chip)}
        return settings_at(self.circuit, chip.component, net, rails)

    def _ground_of(self, chip: Chip) -> frozenset[str]:
        own = chip.nets.get("ground")
        return self.circuit.joined(own) if own else self.tree.grounds
