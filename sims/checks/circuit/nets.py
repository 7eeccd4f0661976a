"""A board's fitted components, filed by the nets that they touch."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from chipdb.core.board import Board, Component
from chipdb.sims.checks.circuit.elements import (
    Element,
    Path,
    State,
    element_of,
    is_fitted,
    paths_of,
    word,
)


class Circuit:
    def __init__(self, board: Board) -> None:
        elements = {component: element_of(component) for component in board.components}
        self.elements = {c: element for c, element in elements.items() if is_fitted(c, element)}
        self._components: dict[str, list[Component]] = defaultdict(list)
        self._paths: dict[str, list[Path]] = defaultdict(list)
        for component, element in self.elements.items():
            for net in component.nets:
                self._components[net].append(component)
            for path in paths_of(component, element):
                for net in path.ends:
                    self._paths[net].append(path)

    def on(self, nets: Iterable[str], *elements: Element) -> list[Component]:
        """The components of these kinds that touch any of `nets`."""
        found = (c for net in sorted(nets) for c in self._components.get(net, ()))
        return [c for c in dict.fromkeys(found) if self.elements[c] in elements]

    def paths(self, net: str) -> list[Path]:
        return self._paths.get(net, [])

    def named(self, name: str) -> set[str]:
        """The nets whose names, without their sheet, fit an entry of the board's word list."""
        return {net for net in self._components if word(name).search(net.rpartition("/")[2])}

    def usb_supplies(self) -> set[str]:
        plugs = (c for c, element in self.elements.items() if element == Element.CONNECTOR)
        return {net for plug in plugs for net in _usb_supply(plug)} | self.named("usb")

    def joined(self, nets: Iterable[str], *, up_to: float = 0.0) -> frozenset[str]:
        """`nets`, and all that wires or resistors of `up_to` ohms join to them as it is made."""
        return self.reached(nets, lambda path: conducts(path, up_to))

    def reached(self, nets: Iterable[str], passes: Callable[[Path], bool]) -> frozenset[str]:
        found = set(nets)
        waiting = list(found)
        while waiting:
            ahead = {net for path in self.paths(waiting.pop()) if passes(path) for net in path.ends}
            waiting += ahead - found
            found |= ahead
        return frozenset(found)


def _usb_supply(plug: Component) -> Iterator[str]:
    """A type A socket is an output."""
    names = f"{plug.footprint} {plug.symbol} {plug.value}"
    if re.search("(?i)usb|type.?c", names) and not re.search(r"(?i)usb[_ -]?a(\b|_)", names):
        yield from (pad.net for pad in plug.pads if pad.net and pad.number in ("1", "A4", "A9"))


def conducts(path: Path, up_to: float = 0.0) -> bool:
    is_low = path.resistance is not None and path.resistance.ohms <= up_to
    return is_low and path.state in (State.FIXED, State.CLOSED)
