"""What each component is to a direct current, as far as the file tells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from functools import cache
from itertools import combinations, pairwise

from chipdb.core.board import Component
from chipdb.data import word_list
from chipdb.sims.checks.circuit.pins import function_of
from chipdb.sims.checks.circuit.resistors import Resistance, resistance_of


class Element(StrEnum):
    JUMPER = "jumper"
    PASSIVE = "passive"  # carries no direct current: a capacitor, a test point
    SWITCH = "switch"
    CONNECTOR = "connector"
    LED = "led"
    LINK = "link"  # a fuse, a bead, a net tie
    INDUCTOR = "inductor"
    RESISTOR = "resistor"
    DIODE = "diode"
    TRANSISTOR = "transistor"
    CHIP = "chip"


class State(Enum):
    """Whether a path conducts on the board as it is made."""

    FIXED = auto()
    CLOSED = auto()
    OPEN = auto()
    EITHER = auto()
    DRIVEN = auto()  # a FET's channel


@dataclass(frozen=True, slots=True)
class Path:
    """A way for current between two nets. `resistance` is None where it is not known."""

    name: str
    ends: tuple[str, str]
    resistance: Resistance | None
    state: State = State.FIXED

    @property
    def is_wire(self) -> bool:
        return self.resistance is not None and self.resistance.ohms == 0


WIRE = Resistance(0.0, 0.0)
_BEAD = re.compile(r"(?i)bead|ferrite|\d ?(R|Ω|ohm)\b|^(FB|BLM)")


@cache
def word(name: str) -> re.Pattern[str]:
    return re.compile(word_list("boards")["words"][name], re.IGNORECASE)


@cache
def _signs() -> list[tuple[Element, re.Pattern[str], re.Pattern[str]]]:
    return [
        (Element(name), re.compile(signs["words"], re.IGNORECASE), re.compile(signs["ref"]))
        for name, signs in word_list("boards")["elements"].items()
    ]


def _by_words(names: Sequence[str]) -> list[Element]:
    return [element for element, words, _ in _signs() if any(map(words.search, names))]


def element_of(component: Component) -> Element:
    names = (component.footprint, component.symbol)
    letters = re.sub(r"[\d$?].*", "", component.ref).upper()
    by_words = _by_words([name.rpartition(":")[2] for name in names])
    # A project's own library holds all sorts, whatever it is called: `usb_lamp:SOT-23-5`.
    by_library = [] if letters in ("U", "IC") else _by_words(names)
    by_ref = [element for element, _, ref in _signs() if ref.fullmatch(letters)]
    # Land patterns are shared: a bead, a diode or a capacitor may sit on a resistor's.
    is_shared = by_words[:1] in ([Element.RESISTOR], [Element.INDUCTOR], [Element.PASSIVE])
    is_shared |= by_ref == [Element.JUMPER] and len(component.pad_numbers) <= 3  # on a header's
    element = (*(by_ref if is_shared else ()), *by_words, *by_ref, *by_library, Element.CHIP)[0]
    if element == Element.INDUCTOR and _BEAD.search(component.value):
        return Element.LINK
    has_two_ends = element in (Element.RESISTOR, Element.LINK, Element.INDUCTOR, Element.PASSIVE)
    is_more = has_two_ends and len(component.nets) > 2 and not component.ties
    return Element.CHIP if is_more and letters not in ("Y", "TP") else element


def is_fitted(component: Component, element: Element) -> bool:
    """A jumper or a net tie is copper, and is there whether or not anything is ordered for it."""
    if element == Element.JUMPER or component.ties:
        return True
    for name, text in component.fields:
        if re.fullmatch(r"(?i)dn[pfi]", name) and not re.fullmatch(r"(?i)no?|0|false|[~-]", text):
            return False
        if re.fullmatch(r"(?i)populate\w*|fit(ted)?", name) and re.fullmatch(r"(?i)no?|0", text):
            return False
    remarks = (text for name, text in component.fields if word("fitting").fullmatch(name))
    return component.fitted and not any(map(word("unfitted").search, (component.value, *remarks)))


def paths_of(component: Component, element: Element) -> Iterator[Path]:
    """The paths through a fitted component. A diode and a chip have none."""
    nets = component.nets
    if element == Element.JUMPER:
        yield from _jumper_paths(component)
    elif component.ties:
        for group in component.ties:
            tied = dict.fromkeys(p.net for p in component.pads if p.number in group and p.net)
            yield from (Path(component.ref, ends, WIRE) for ends in pairwise(tied))
    elif element in (Element.RESISTOR, Element.LINK) and len(nets) == 2:
        resistance = resistance_of(component) if element == Element.RESISTOR else WIRE
        yield Path(component.ref, (nets[0], nets[1]), resistance)
    elif element == Element.SWITCH:
        yield from _switch_paths(component)
    elif element == Element.TRANSISTOR:
        yield from _channel_paths(component)


def _channel_paths(transistor: Component) -> Iterator[Path]:
    """Only names on its pads tell a FET, which is as good as a switch, from a bipolar one."""
    ends = {p.net for p in transistor.pads if function_of(p.function) in ("source", "drain")}
    if len(ends) == 2 and all(ends) and len(transistor.nets) == 3:
        yield Path(transistor.ref, (min(ends), max(ends)), WIRE, State.DRIVEN)


def _jumper_paths(jumper: Component) -> Iterator[Path]:
    """Neighbouring pads can be bridged. The footprint's name says whether they are."""
    nets = {pad.number: pad.net for pad in jumper.pads}
    for first, second in pairwise(sorted(nets)):
        if nets[first] and nets[second] and nets[first] != nets[second]:
            name = jumper.ref + f" {first}-{second}" * (len(nets) > 2)
            state = _as_made(jumper, first + second)
            yield Path(name, (nets[first], nets[second]), WIRE, state)


def _as_made(jumper: Component, pads: str) -> State:
    """`Bridged12` closes the first two of three pads. A header's shunt may be on or off."""
    names = [name.rpartition(":")[2] for name in (jumper.footprint, jumper.symbol, jumper.value)]
    states = set()
    for name in names if not re.search("(?i)header", jumper.footprint) else ():
        is_open, is_closed = (bool(word(w).search(name)) for w in ("open_jumper", "closed_jumper"))
        bridged = re.search(r"(?i)bridged(\d{2,})", name)
        if bridged:
            states.add(State.CLOSED if pads in bridged[1] else State.OPEN)
        elif is_open != is_closed and (is_open or len(jumper.pad_numbers) == 2):
            states.add(State.OPEN if is_open else State.CLOSED)
    return states.pop() if len(states) == 1 else State.EITHER


def _switch_paths(switch: Component) -> Iterator[Path]:
    """A DIP switch joins opposite pads. Of any other, each pair of nets may be joined."""
    nets = {pad.number: pad.net for pad in switch.pads}
    if re.search(r"(?i)pot|trim|therm|^(RV|TH|RT|NTC)\d", f"{switch.ref} {switch.footprint}"):
        yield from (Path(switch.ref, ends, None) for ends in combinations(switch.nets, 2))
    elif re.search("(?i)dip", switch.footprint) and all(map(str.isdigit, nets)):
        for pole in range(1, len(nets) // 2 + 1):
            ends = nets.get(str(pole), ""), nets.get(str(len(nets) + 1 - pole), "")
            if all(ends):
                yield Path(f"{switch.ref} pole {pole}", ends, WIRE, State.EITHER)
    else:
        numbers = {net: number for number, net in nets.items()}
        for a, b in combinations(switch.nets[:12], 2):
            name = switch.ref + f" {numbers[a]}-{numbers[b]}" * (len(switch.nets) > 2)
            yield Path(name, (a, b), WIRE, State.EITHER)
