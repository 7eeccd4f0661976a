"""Which net each function of a chip is on: by the names on its pads, or by its datasheet."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from chipdb.core.board import Component
from chipdb.core.packages import pin_count, same_package, synonyms
from chipdb.core.records import Part
from chipdb.core.text import fold
from chipdb.sims.checks.circuit.footprints import package_of_footprint

_DECORATION = re.compile(r"[~{}#/]|\(.*\)")
_UNLIKE = ("supply", "ground", "output", "battery", "program", "feedback", "switch")


def function_of(name: str) -> str:
    """`supply` for VIN, PVIN and VCC2. A name that is not known has no function."""
    if "feedback" in map(function_of, name.split("/") if "/" in name else ()):
        return "feedback"  # FB/VOUT, of a part that comes adjustable and fixed
    plain = fold(_DECORATION.sub("", name))
    stem = plain.rstrip("0123456789")
    forms = (plain, stem, re.sub("^[pas](?=gnd|vin|vdd|vcc)", "", stem))
    function = next(filter(None, map(synonyms("pins").get, forms)), "")
    return re.sub("(?<=.)gate$", "_gate", function)  # the table's names come folded


def pad_names(component: Component, parts: Sequence[Part]) -> dict[str, str]:
    """By number. A name in the file wins over the datasheets', which must all agree."""
    drawn = {pad.number: pad.function for pad in component.pads if function_of(pad.function)}
    return printed_names(component, parts) | drawn


def printed_names(component: Component, parts: Sequence[Part]) -> dict[str, str]:
    pinouts = [pinout for part in parts for pinout in _fitting_pinouts(component, part)]
    return {
        number: name
        for number, name in (pinouts[0] if pinouts else {}).items()
        if all(function_of(other.get(number, "")) == function_of(name) for other in pinouts)
    }


def contradictions(component: Component, parts: Sequence[Part]) -> list[str]:
    """Pads that the file takes for one main function, and the datasheet for another."""
    printed = printed_names(component, parts)
    return [
        f"pad {pad.number} is drawn as {pad.function}, but is {printed[pad.number]}"
        for pad in component.pads
        if pad.number in printed
        if len(both := {function_of(pad.function), function_of(printed[pad.number])}) == 2
        if both <= {*_UNLIKE} and both not in ({"supply", "battery"}, {"output", "battery"})
    ]


def nets_by_function(component: Component, names: Mapping[str, str]) -> dict[str, tuple[str, ...]]:
    found: dict[str, dict[str, None]] = defaultdict(dict)
    for pad in component.pads:
        if pad.net and (function := function_of(names.get(pad.number, ""))):
            found[function][pad.net] = None
    return {function: tuple(nets) for function, nets in found.items()}


def _fitting_pinouts(component: Component, part: Part) -> list[dict[str, str]]:
    """Those for the footprint's package; failing any, those with its number of pads."""
    by_package: dict[str | None, dict[str, str]] = defaultdict(dict)
    for pin in part.pins:
        by_package[pin.package][pin.number] = pin.name
    drawn = package_of_footprint(component.footprint)
    fitting = {
        package: names
        for package, names in by_package.items()
        if _has_room(component, drawn, names, pin_count(package or ""))
    }
    verdicts = {package: set(_likeness(drawn, package, part)) for package in fitting}
    for accepted in (True, None):
        if found := [fitting[package] for package in fitting if accepted in verdicts[package]]:
            return found
    # An exposed pad moves no pin.
    leads = re.sub("^ESOP", "SOP", drawn or "")
    return [names for package, names in fitting.items() if package and same_package(leads, package)]


def _likeness(drawn: str | None, package: str | None, part: Part) -> Iterator[bool | None]:
    """A pin-out that names no package is for one of the part's, not surely for this."""
    if drawn and package:
        yield same_package(drawn, package)
    elif not drawn or not part.packages:
        yield None
    else:
        yield from (None for one in part.packages if same_package(drawn, one) is not False)


def _has_room(
    component: Component, drawn: str | None, names: Mapping[str, str], count: int | None
) -> bool:
    """Either may have one more, the exposed pad; but a 5-pin and a 6-pin package are not one."""
    pads = {number for number in component.pad_numbers if number.isdigit() and number != "0"}
    pins = {number for number in names if number.isdigit() and number != "0"}
    if not pins:
        return {*names} == {*component.pad_numbers}
    # A netlist leaves out the pins that are not connected, and a pin-out those that were not read.
    pins |= {str(number + 1) for number in range(count or 0)}
    pads |= {str(number + 1) for number in range((drawn and pin_count(drawn)) or 0)}
    fewer = min(len(pads), len(pins))
    may_have_pad = fewer == 3 or (fewer > 5 and fewer % 2 == 0)
    return pads == pins or (len(pads ^ pins) == 1 and may_have_pad)
