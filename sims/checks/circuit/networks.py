"""The resistance between a pin and the rails around it, in each setting of its jumpers."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from chipdb.core import limits
from chipdb.core.board import Component
from chipdb.core.quantities import exact
from chipdb.sims.checks.circuit.elements import Element, Path, State
from chipdb.sims.checks.circuit.nets import Circuit

USUAL_TOLERANCE = 0.01
_DECIDING = (Element.CHIP, Element.TRANSISTOR, Element.DIODE, Element.LED, Element.INDUCTOR)
_NAMED = 3  # components in a reason

Rails = Mapping[str, frozenset[str]]
"""Where a network ends, such as at `ground`, and the nets of each end."""


@dataclass(frozen=True, slots=True)
class Equivalent:
    """One resistor that stands for several. `assumed` names those that print no tolerance."""

    low: float
    ohms: float
    high: float
    refs: tuple[str, ...]
    assumed: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Setting:
    """One state of the jumpers and switches. The name is empty for the board as it is made."""

    name: str = ""
    to: Mapping[str, Equivalent] = field(default_factory=dict)
    """By rail. A rail is absent if nothing leads to it, or if that is not known."""
    unknown: str = ""


def settings_at(circuit: Circuit, chip: Component, net: str, rails: Rails) -> list[Setting]:
    """The board as it is made, then with each jumper or switch changed by itself."""
    ends = frozenset().union(*rails.values())
    paths = _paths_from(circuit, net, ends, lambda _: True)
    movable = [path for path in paths if path.state != State.FIXED]
    made = {path for path in paths if path.state in (State.FIXED, State.CLOSED)}
    first = _setting("", circuit, chip, net, rails, made)
    if unsettled := [path for path in movable if path.state in (State.EITHER, State.DRIVEN)]:
        others = [_setting(f"{_names(unsettled)} open", circuit, chip, net, rails, made)]
        first = Setting(unknown=f"it depends on {_names(unsettled)}")
    else:
        others = []
    for path in movable:
        name = f"{path.name} {'open' if path in made else 'closed'}"
        others.append(_setting(name, circuit, chip, net, rails, made ^ {path}))
    if len(first.to) < len(rails) and movable and not first.unknown:
        first = Setting(to=first.to, unknown=f"{_names(movable)} must be set")
    return [first, *(one for one in others if len(one.to) == len(rails) and one.to != first.to)]


def _names(paths: Iterable[Path]) -> str:
    return ", ".join(sorted({path.name.split()[0] for path in paths}, key=lambda r: (len(r), r)))


def _paths_from(
    circuit: Circuit, net: str, ends: frozenset[str], is_on: Callable[[Path], bool]
) -> list[Path]:
    """Every path that `net` reaches short of a rail."""
    found: dict[Path, None] = {}
    seen, waiting = {net}, [net] if net not in ends else []
    while waiting and len(seen) <= limits.NETWORK_NETS:
        for path in filter(is_on, circuit.paths(waiting.pop())):
            found[path] = None
            waiting += [end for end in path.ends if end not in seen and end not in ends]
            seen.update(end for end in path.ends if end not in ends)
    return list(found)


def _setting(
    name: str, circuit: Circuit, chip: Component, net: str, rails: Rails, on: set[Path]
) -> Setting:
    ends = frozenset().union(*rails.values())
    if net in ends:
        rail = next(rail for rail, nets in rails.items() if net in nets)
        return Setting(name, unknown=f"the pin is tied to {rail}")
    paths = _paths_from(circuit, net, ends, on.__contains__)
    inner = {net, *(end for path in paths for end in path.ends)} - ends
    if reason := _decided_elsewhere(circuit, chip, net, inner):
        return Setting(name, unknown=reason)
    to: dict[str, list[Path]] = {}
    for branch in _branches(paths, net, ends):
        touched = [r for r, nets in rails.items() if any(nets & {*p.ends} for p in branch)]
        if len(touched) > 1:
            return Setting(name, unknown=f"{_names(branch)} form no plain divider")
        for rail in touched:
            to.setdefault(rail, []).extend(branch)
    if unread := [path for found in to.values() for path in found if path.resistance is None]:
        return Setting(name, unknown=f"the file gives no resistance for {_names(unread)}")
    return Setting(name, {rail: _equivalent(found, net, rails[rail]) for rail, found in to.items()})


def _decided_elsewhere(circuit: Circuit, chip: Component, net: str, inner: set[str]) -> str:
    """Anything but a resistor that can draw current from the network."""
    channels = {p.name: p.ends for n in inner for p in circuit.paths(n) if p.state == State.DRIVEN}
    others = [
        other.ref
        for other in circuit.on(inner, *_DECIDING, Element.CONNECTOR)
        if other is not chip and not inner & {*other.nets} <= {*channels.get(other.ref, ())}
    ]
    if others:
        return f"it also leads to {', '.join(others[:_NAMED])}"
    if any(pad.net in inner - {net} for pad in chip.pads):
        return f"it also leads to another pin of {chip.ref}"
    return "too many resistors are joined to it" if len(inner) > limits.NETWORK_NETS else ""


def _branches(paths: Sequence[Path], net: str, ends: frozenset[str]) -> Iterator[list[Path]]:
    """The parts of a network that meet only at the pin and at the rails."""
    at_pin = _merged(path for path in paths if path.is_wire and not ends & {*path.ends})
    outer = ends | {n for n in at_pin if at_pin[n] == at_pin.get(net)} | {net}
    group = _merged(path for path in paths if not outer & {*path.ends})
    branches: dict[object, list[Path]] = {}
    shared = [path for path in paths if path.is_wire and {*path.ends} <= outer - ends]
    for path in (path for path in paths if path not in shared):
        inside = next((group.get(end, end) for end in path.ends if end not in outer), path)
        branches.setdefault(inside, []).append(path)
    return ([*branch, *shared] for branch in branches.values())


def _merged(paths: Iterable[Path]) -> dict[str, str]:
    """For each net of `paths`, one net that stands for all that they join to it."""
    leader: dict[str, str] = {}
    for path in paths:
        kept, dropped = (leader.setdefault(end, end) for end in path.ends)
        leader = {net: kept if first == dropped else first for net, first in leader.items()}
    return leader


def _equivalent(paths: Sequence[Path], net: str, rail: frozenset[str]) -> Equivalent:
    """It rises with each resistor, so its limits are where all are at the same limit."""
    paths = list(dict.fromkeys(paths))
    leader = _merged(path for path in paths if path.is_wire)
    at_rail = {leader.get(end, end) for end in rail}

    def node(end: str) -> str:
        return "" if leader.get(end, end) in at_rail else leader.get(end, end)

    resistors = [(p, p.resistance) for p in paths if p.resistance and not p.is_wire]

    def at(side: int) -> float:
        conductances = []
        for path, resistance in resistors:
            share = USUAL_TOLERANCE if resistance.tolerance is None else resistance.tolerance
            ohms = Fraction(exact(resistance.ohms) * (1 + side * exact(share)))
            conductances.append((node(path.ends[0]), node(path.ends[1]), 1 / ohms))
        return _reduced(conductances, node(net))

    refs = tuple(path.name for path, _ in resistors)
    assumed = tuple(path.name for path, resistance in resistors if resistance.tolerance is None)
    return Equivalent(at(-1), at(0), at(1), refs, assumed)


def _reduced(conductances: Iterable[tuple[str, str, Fraction]], start: str) -> float:
    """Ohms from `start` to the node "", by the star-mesh transform of every other node."""
    mesh: dict[str, dict[str, Fraction]] = {start: {}}

    def add(a: str, b: str, conductance: Fraction) -> None:
        for here, there in ((a, b), (b, a)) if a != b else ():
            near = mesh.setdefault(here, {})
            near[there] = near.get(there, Fraction(0)) + conductance

    for a, b, conductance in conductances:
        add(a, b, conductance)
    for node in mesh.keys() - {start, ""}:
        star = list(mesh.pop(node).items())
        total = sum(conductance for _, conductance in star)
        for number, (a, first) in enumerate(star):
            del mesh[a][node]
            for b, second in star[:number]:
                add(a, b, first * second / total)
    return float(1 / mesh[start][""]) if start else 0.0
