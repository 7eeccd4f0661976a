"""The power chips of a board, and the parts of the catalogue that each may be."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from chipdb.core.board import Component
from chipdb.core.packages import pin_count
from chipdb.core.records import Part
from chipdb.data import word_list
from chipdb.sims.checks.circuit.elements import Element, word
from chipdb.sims.checks.circuit.footprints import package_of_footprint
from chipdb.sims.checks.circuit.nets import Circuit
from chipdb.sims.checks.circuit.pins import function_of, nets_by_function, pad_names
from chipdb.spec import resolve

_NAME = re.compile(r"[A-Za-z0-9][\w.+/#-]*", re.ASCII)
_STEM = re.compile(r"[A-Za-z-]*\d{2,}|\d[A-Za-z]\d{3,}|[A-Za-z]{3}\d")
_PACKING = re.compile(r"(?i)(?:[-_/#+]+(?:[A-Z]{1,3}|TRG1|TRPBF|[TR]?-?(?:7|13))?)*")
_MOST_PADS = 12  # of a chip that is taken for a power chip by its wiring alone


@dataclass(frozen=True, slots=True)
class Catalogue:
    """`called` gives the parts of a name or an order code, and `starting` those that begin so."""

    called: Callable[[str], Sequence[Part]]
    starting: Callable[[str], Sequence[Part]]


@dataclass(frozen=True, slots=True, eq=False)
class Chip:
    component: Component
    name: str
    """As the board calls it."""
    parts: tuple[Part, ...]
    """All that fit. None if the catalogue lacks it."""
    is_guess: bool
    """The name is only like theirs, as AB1234M is like AB1234."""
    kinds: tuple[str, ...]
    nets: Mapping[str, tuple[str, ...]]
    """By the function of the pin, such as `supply`."""

    @property
    def ref(self) -> str:
        return self.component.ref

    def net(self, function: str) -> str:
        """The one net of a function; empty if there is none, or several."""
        found = self.nets.get(function, ())
        return found[0] if len(found) == 1 else ""


def find_chips(
    circuit: Circuit, catalogue: Catalogue, chosen: Mapping[str, Sequence[Part]]
) -> list[Chip]:
    """Those in the catalogue, and the power chips that are not. `chosen` is by reference."""
    chips = []
    for component, element in circuit.elements.items():
        is_active = element in (Element.CHIP, Element.TRANSISTOR) and len(component.nets) > 2
        if given := chosen.get(component.ref.upper()):
            chips.append(_chip(component, component.value, given))
        elif is_active:
            chip = _identified(component, catalogue)
            kinds = chip.kinds or (element == Element.CHIP and _apparent_kinds(chip, circuit))
            if chip.parts or kinds:
                chips.append(replace(chip, kinds=tuple(kind for kind in kinds or () if kind)))
    return sorted(chips, key=lambda chip: by_reference(chip.ref))


def by_reference(ref: str) -> list[tuple[int, str]]:
    """A key that sorts U2 before U10."""
    return [(len(piece) * piece.isdigit(), piece) for piece in re.split(r"(\d+)", ref)]


def _chip(component: Component, name: str, parts: Sequence[Part], guess: bool = False) -> Chip:
    kinds = tuple(dict.fromkeys(kind for part in parts for kind in part.kinds))
    nets = nets_by_function(component, pad_names(component, parts))
    if kinds == ("protector",) and "battery" in nets:  # the cell is its supply
        nets.setdefault("supply", nets["battery"])
    return Chip(component, name, tuple(parts), guess, kinds, nets)


def _identified(component: Component, catalogue: Catalogue) -> Chip:
    """What is ordered counts first, then the value. A symbol is often another part's, borrowed."""
    ordered = [text for name, text in component.fields if word("part_number").fullmatch(name)]
    names = list(dict.fromkeys(_names_in(*ordered, component.value)))
    names = names or list(_names_in(component.symbol.rpartition(":")[2]))
    for name in names:
        if parts := catalogue.called(name):
            # A datasheet's family may hold another number too: AB1231 and AB1232.
            parts = [part for part in parts if _goes_on_in_letters(part, name)] or parts
            return _chip(component, name, parts, _is_other_package(component, parts))
    for name in names:
        for shorter in _shortenings(name):
            if parts := catalogue.called(shorter):
                parts, rest = _narrowed(parts, name.removeprefix(shorter))
                return _chip(component, name, parts, not _is_packing(rest))
        if parts := [p for p in catalogue.starting(name) if _goes_on_in_letters(p, name)]:
            return _chip(component, name, parts, guess=True)
    return _chip(component, next(iter(names), component.value), ())


def _is_other_package(component: Component, parts: Sequence[Part]) -> bool:
    """Then it is another vendor's part of the same name. An exposed pad counts or not."""
    drawn = pin_count(package_of_footprint(component.footprint) or "")
    counts = [pin_count(package) for part in parts for package in part.packages]
    return bool(drawn and counts) and all(n and abs(n - (drawn or 0)) > 1 for n in counts)


def _names_in(*texts: str) -> Iterator[str]:
    for name in (name for text in texts for name in _NAME.findall(text[:200])):
        is_stock_number = re.fullmatch(r"C\d{4,}|\d+-.*-ND", name)
        if _STEM.match(name) and len(name) > 3 and not is_stock_number and not _is_package(name):
            yield name


def _shortenings(name: str) -> Iterator[str]:
    """Ever shorter, down to the stem, and never by cutting into a number."""
    stem = _STEM.match(name)
    for end in range(len(name) - 1, stem.end() - 1 if stem else len(name), -1):
        if name[end - 1].isalnum() and not re.fullmatch(r"\d[\d.]", name[end - 1 : end + 1]):
            yield name[:end]


def _narrowed(parts: Sequence[Part], rest: str) -> tuple[Sequence[Part], str]:
    """Those whose voltage the rest of the name spells, as `-3.3` or `33`; and what is left."""
    for spelled in re.finditer(r"(?<!\d)(\d)[.Vv]?(\d)V?", rest):
        volts = float(f"{spelled[1]}.{spelled[2]}")
        if fitting := [part for part in parts if volts in _nominal_voltages(part)]:
            return fitting, rest[spelled.end() :]
    return parts, rest


def _nominal_voltages(part: Part) -> set[float | None]:
    return {answer.typ for key in ("v_out", "v_float") for answer in resolve(part, key)}


def _is_packing(rest: str) -> bool:
    """Whether the end of a name only tells a package or a reel: `-OT`, `-SOT25-R`."""
    pieces = re.split(r"(?=[-_/#+])", rest)
    return bool(_PACKING.fullmatch("".join(p for p in pieces if not _is_package(p.lstrip("-_/")))))


def _is_package(name: str) -> bool:
    return bool(re.match(r"(?i)[A-Z]{0,3}(SOT|SOP|SOIC|[DQ]FN|SON)|TO-?\d|SC-?70", name)) and bool(
        package_of_footprint(name)
    )


def _goes_on_in_letters(part: Part, name: str) -> bool:
    rest = part.name.upper().removeprefix(name.upper())
    is_longer_number = name[-1].isdigit() and rest[:1].isdigit()
    return part.name.upper().startswith(name.upper()) and not is_longer_number


def _apparent_kinds(chip: Chip, circuit: Circuit) -> tuple[str, ...]:
    """Of a chip that the catalogue lacks. An empty kind is a power chip of a kind not known."""
    component = chip.component
    described = (text for name, text in component.fields if re.search("(?i)descr|keyw", name))
    words = " ".join((component.symbol, component.value, *described))
    signs = word_list("boards")["kinds"]
    if kinds := tuple(kind for kind, sign in signs.items() if re.search(sign, words, re.I)):
        return kinds if len(component.pad_numbers) <= 4 * _MOST_PADS else ()
    functions = {function_of(pad.function) for pad in component.pads}
    if {"program", "battery"} <= functions:
        return ("charger",)
    if {"sense", "supply", "ground"} <= functions and _is_beside_cell(chip, circuit):
        return ("protector",)
    is_small = len(component.pad_numbers) <= _MOST_PADS
    is_converter = {"feedback", "supply"} <= functions or (is_small and _switches(chip, circuit))
    ends = (circuit.usb_supplies(), circuit.named("cell"))
    is_between = is_small and all(nets.intersection(component.nets) for nets in ends)
    return ("",) if is_converter or is_between or _looks_like_regulator(chip, circuit) else ()


def _is_beside_cell(chip: Chip, circuit: Circuit) -> bool:
    """A chip select is called CS too."""
    gates = {"charge_gate", "discharge_gate"} <= chip.nets.keys()
    return gates or len(chip.nets["ground"] + chip.nets["sense"]) == len(chip.component.nets) - 1


def _switches(chip: Chip, circuit: Circuit) -> bool:
    """A pin with an inductor on it and no capacitor is a switching node."""
    return any(
        circuit.on([net], Element.INDUCTOR) and not circuit.on([net], Element.PASSIVE)
        for net in chip.component.nets
    )


def _looks_like_regulator(chip: Chip, circuit: Circuit) -> bool:
    """Up to five pads: a ground, and two nets that each have a capacitor, a diode or a rail."""
    rails = circuit.named("cell") | circuit.usb_supplies() | circuit.named("rail")
    grounds, nets = circuit.named("ground"), chip.component.nets
    signs = (Element.PASSIVE, Element.DIODE)
    fed = [n for n in nets if n not in grounds and (n in rails or circuit.on([n], *signs))]
    is_small = len(chip.component.pad_numbers) <= 5 and not grounds.isdisjoint(nets)
    return is_small and len(fed) > 1 and not rails.isdisjoint(fed)
