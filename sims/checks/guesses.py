"""Where a board shows that a guess of `data/checks.toml` does not fit it."""

from collections.abc import Iterator
from dataclasses import replace

from chipdb.sims.checks.chips import Chip
from chipdb.sims.checks.circuit.elements import Element, word
from chipdb.sims.checks.circuit.footprints import package_of_footprint
from chipdb.sims.checks.rails import Origin
from chipdb.sims.checks.rules import facts
from chipdb.sims.checks.site import Site
from chipdb.sims.checks.survey import Survey
from chipdb.sims.usual import package_theta_ja

_MOST_FOR_ONE_CELL = 5.0  # volts
_CC_PADS = ("A5", "B5")
_MOST_CLAMP_PADS = 6


def for_cell(survey: Survey) -> Site:
    """The guesses are for one lithium-ion cell. A net called BATT may as well have 1.5 or 9 V."""
    signs = set(_signs_of_one_cell(survey))
    return Site() if signs == {True} else _without("cell.v_max", "cell.v_empty")


def _signs_of_one_cell(survey: Survey) -> Iterator[bool]:
    for part in (part for chip in survey.of("charger", "protector") for part in chip.parts):
        yield all(trait.value == "1" for trait in part.traits if trait.name == "cells")
        yield all((row.typ or 0) < _MOST_FOR_ONE_CELL for row in part.rows if row.key == "v_float")
    nets = _cell_nets(survey)
    near = survey.circuit.on(nets, Element.CONNECTOR, Element.CHIP)
    about = (text for c in near for text in (c.value, c.footprint, *dict(c.fields).values()))
    words = " ".join((*nets, *about))
    holders = " ".join(f"{c.value} {c.footprint}" for c in near if len(c.nets) <= 3)
    if word("several_cells").search(holders):
        yield False
    elif word("one_cell").search(words):
        yield True


def for_usb(survey: Survey) -> Site:
    """A chip on the CC lines of a USB-C socket, if it is more than a clamp, can ask for 20 V."""
    circuit = survey.circuit
    plugs = (c for c, element in circuit.elements.items() if element == Element.CONNECTOR)
    lines = {pad.net for plug in plugs for pad in plug.pads if pad.net and pad.number in _CC_PADS}
    chips = circuit.on(lines - survey.tree.grounds, Element.CHIP)
    if any(len(chip.pad_numbers) > _MOST_CLAMP_PADS for chip in chips):
        return Site(facts={"v_supply": replace(facts()["v_supply"], guess="4.75 to 21 V")})
    return Site()


def for_standby(survey: Survey) -> Site:
    """A power chip that the catalogue lacks may draw milliamperes."""
    nets = _cell_nets(survey)
    if any(not chip.parts and nets & {*chip.component.nets} for chip in survey.chips):
        return Site(facts={"i_standby": replace(facts()["i_standby"], guess="0 to 10 mA")})
    return Site()


def for_heat(chip: Chip) -> Site:
    """The board's copper decides the thermal resistance, so the package's is only a guess.

    A failure must hold with four layers of copper, which bring it down to about 40%.
    """
    drawn, fact = package_of_footprint(chip.component.footprint), facts()["theta_ja"]
    known = (package_theta_ja(name) for name in ([drawn] if drawn else chip.parts[0].packages))
    if usual := max(filter(None, known), default=None):
        guess = f"{0.4 * usual:g} to {1.25 * usual:g} °C/W"
        fact = replace(fact, guess=guess, usual=f"{0.4 * usual:g} °C/W")
    return Site(facts={"theta_ja": fact})


def _cell_nets(survey: Survey) -> frozenset[str]:
    return frozenset().union(*(s.nets for s in survey.tree.sources if s.origin == Origin.CELL))


def _without(*names: str) -> Site:
    return Site(facts={name: replace(facts()[name], guess="", usual="") for name in names})
