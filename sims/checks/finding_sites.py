"""The sites of a board: each charger, protector, regulator and supply line, and the cell."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from chipdb.core.records import Part
from chipdb.sims.assumptions import listed
from chipdb.sims.checks import guesses
from chipdb.sims.checks.chips import Chip
from chipdb.sims.checks.circuit.elements import Element
from chipdb.sims.checks.circuit.networks import Setting
from chipdb.sims.checks.rails import REGULATORS, Feed, Origin, Source
from chipdb.sims.checks.site import Site
from chipdb.sims.checks.survey import Survey

_DRAINS = {"protector": "i_operating", "charger": "i_battery_sleep"}
_UNFED = {"protector", "mosfet"}
# The current falls as the resistor rises within its tolerance.
_CHARGE = {"i_charge": "charger.i_charge * charger.r_prog.typ / charger.r_prog"}


def sites_of(survey: Survey, settings: Collection[str]) -> Iterator[Site]:
    """`settings` names what the user has set, which the board need then not tell."""
    for chip in (chip for chip in survey.chips if chip.parts):
        is_given = not {"v_in", f"{chip.ref.lower()}.v_in"}.isdisjoint(settings)
        supplies = list(_supplies(survey, chip, [] if is_given else survey.feeds(chip)))
        if "charger" in chip.kinds:
            yield from _of_charger(survey, chip, supplies[0])
        elif REGULATORS.intersection(chip.kinds):
            yield from _of_regulator(survey, chip)
        if "protector" in chip.kinds:
            yield _of_protector(survey, chip)
        if _UNFED.isdisjoint(chip.kinds):
            site = Site("feed", {"chip": chip})
            if len(chip.kinds) == 1 and REGULATORS.issuperset(chip.kinds):
                site |= next(_outputs(survey, chip, "chip"))
                site |= Site(terms={"v_out": "chip_output"}, traits=chip.kinds)
            yield from (site | supply for supply in supplies)
    yield from _of_cell(survey)


def _of_charger(survey: Survey, chip: Chip, supply: Site) -> Iterator[Site]:
    site = Site("charger", {"charger": chip}) | guesses.for_cell(survey) | _float(survey, chip)
    yield site
    loads = [
        other.ref for other in survey.chips if other is not chip and _loads_cell(survey, other)
    ]
    traits = ("linear",) * (not _has_inductor(survey, chip)) + ("loaded",) * bool(loads)
    site |= Site(terms={"i_line": "i_charge"}, words={"loads": listed(loads)}, traits=traits)
    site = replace(site | replace(supply, others=()) | guesses.for_heat(chip), kind="programming")
    site |= _with_other_chargers(survey, chip)
    if not survey.is_programming_shorted(chip):
        yield from (site | current for current in _charge_currents(survey, chip))
    cell = survey.circuit.joined(survey.tree.cell_pins(chip))
    for protector in survey.of("protector"):
        guarded = survey.circuit.joined(survey.tree.guarded_by(protector))
        if protector.parts and guarded & cell:
            pair = Site("charger and protector", {"charger": chip, "protector": protector})
            yield pair | _float(survey, chip)


def _float(survey: Survey, chip: Chip) -> Site:
    """The printed float voltage is for a feedback pin that is on the cell."""
    net = chip.net("feedback")
    if net in survey.circuit.joined(survey.tree.cell_pins(chip)) or not survey.circuit.paths(net):
        return Site()
    return Site(unknowns={"charger.v_float": f"resistors on {chip.ref}'s feedback pin change it"})


def _with_other_chargers(survey: Survey, chip: Chip) -> Site:
    """What others add on the same cell, `i_beside`, and on the same supply, `i_sharing`."""

    def cell(one: Chip) -> frozenset[str]:
        return survey.circuit.joined(survey.tree.cell_pins(one))

    def sources(one: Chip) -> set[Source]:
        return {feed.source for feed in survey.feeds(one)}

    others = [other for other in survey.of("charger") if other is not chip]
    beside = [other.ref for other in others if cell(other) & cell(chip)]
    sharing = [other.ref for other in others if sources(other) & sources(chip)]
    site = Site()
    for said, refs in ("beside", beside), ("sharing", sharing):
        words = {said: f" beside {listed(refs)}" if refs else ""}
        site |= Site(terms={f"i_{said}": "i_others" if refs else "0 A"}, words=words)
    return site


def _charge_currents(survey: Survey, chip: Chip) -> Iterator[Site]:
    """The term `i_charge`, in each setting. It is the chip's own if its pins show no resistor."""
    settings = survey.programming(chip)
    if not settings and any(_is_programmed(part) for part in chip.parts):
        settings = [Setting(unknown=f"the programming pin of {chip.ref} is not found")]
    for setting in settings:
        refs = setting.to["ground"].refs if setting.to else ()
        said = f"{listed(refs)} {'give' if len(refs) > 1 else 'is'}" if refs else "r_prog is"
        at = {"charger.r_prog": "charger.r_prog.typ"}
        site = Site(terms=_CHARGE, at=at, words={"resistors": said}, traits=("programmed",))
        yield site | _networks(setting, {"charger.r_prog": "ground"})
    if not settings:
        yield Site(terms={"i_charge": "charger.i_charge"}, unknowns={"charger.r_prog": ""})


def _is_programmed(part: Part) -> bool:
    rows = (row for row in part.rows if row.key == "i_charge")
    by_resistor = any(c.unit == "Ω" for row in rows for c in row.parsed_conditions)
    return by_resistor or any(row.key in ("prog_gain", "v_prog", "v_sense") for row in part.rows)


def _has_inductor(survey: Survey, chip: Chip) -> bool:
    coils = survey.circuit.on(chip.component.nets, Element.INDUCTOR)
    return "switch" in chip.nets or any({*coil.nets} <= {*chip.component.nets} for coil in coils)


def _loads_cell(survey: Survey, chip: Chip) -> bool:
    feeds = survey.feeds(chip) if _UNFED.isdisjoint(chip.kinds) else ()
    return any(feed.source.origin == Origin.CELL and not feed.is_steered for feed in feeds)


def _of_protector(survey: Survey, chip: Chip) -> Site:
    protection, site = survey.protections[chip], Site("protector", {"protector": chip})
    if protection.has_own_fets:
        return site | Site(terms={"i_trip": "protector.i_overcurrent"})
    refs = tuple(fet.ref for fet in protection.fets)
    site |= Site(terms={"i_trip": "protector.v_overcurrent / r_on"}, others=refs)
    fets = [other for other in survey.chips if other.component in protection.fets and other.parts]
    in_parallel = [len(switches) for switches in protection.switches.values()]
    if all(in_parallel) and len(fets) == len(refs) and len({fet.name for fet in fets}) == 1:
        r_on = f"{sum(1 / count for count in in_parallel):g} * fet.r_ds_on"
        return site | Site(chips={"fet": fets[0]}, terms={"r_on": r_on})
    why = f"the catalogue has no one part for {listed(refs)}" if refs else "no FETs are found"
    return site | Site(unknowns={"r_on": why})


def _of_regulator(survey: Survey, chip: Chip) -> Iterator[Site]:
    source = next((one for one in survey.tree.sources if one.chip is chip), None)
    outputs = list(_outputs(survey, chip, "regulator"))
    named = source.named_volts if source and len(outputs) == 1 else None
    terms = {
        "v_out": "regulator_output",
        "v_rail": f"{named:g} V" if named else "regulator_nominal",
    }
    words = {"aim": "its net is named for" if named else "it is set to"}
    traits = chip.kinds + ("adjustable",) * bool(survey.divider(chip))
    site = Site("regulator", terms=terms, words=words, traits=traits)
    return (site | output for output in outputs)


def _outputs(survey: Survey, chip: Chip, role: str) -> Iterator[Site]:
    """A regulator's output as the terms ROLE_output and ROLE_nominal, in each setting."""
    top, bottom, settings = f"{role}.r_top", f"{role}.r_bottom", survey.divider(chip)
    for setting in settings:
        terms = {
            f"{role}_output": f"{role}.v_feedback * (1 + {top} / {bottom})",
            f"{role}_nominal": f"{role}.v_feedback.typ * (1 + {top}.typ / {bottom}.typ)",
        }
        site = Site(chips={role: chip}, terms=terms)
        yield site | _networks(setting, {top: "output", bottom: "ground"})
    if not settings:
        terms = {f"{role}_output": f"{role}.v_out", f"{role}_nominal": f"{role}.v_out.typ"}
        yield Site(chips={role: chip}, terms=terms)


def _supplies(survey: Survey, chip: Chip, feeds: list[Feed]) -> Iterator[Site]:
    """What arrives at the supply pin: `v_feed`, and `v_feed_low` when the cell is empty."""
    for feed in feeds:
        drop = f" - {feed.diodes} * v_diode" * bool(feed.diodes)
        drop += f" - {feed.ohms:g} Ω * i_line" * bool(feed.ohms)
        source = feed.source.name + f" through {listed(feed.via[::-1])}" * bool(feed.via)
        for low, high, site in _voltages(survey, feed.source):
            terms = {"v_feed": high + drop, "v_feed_low": low + drop}
            yield site | Site(terms=terms, words={"source": source}, others=feed.via)
    if not feeds:
        yield Site(
            terms={"v_feed": "v_in", "v_feed_low": "v_in"},
            unknowns={"v_in": f"what feeds {chip.ref} is not found"},
            words={"source": "its supply"},
        )


def _voltages(survey: Survey, source: Source) -> Iterator[tuple[str, str, Site]]:
    if source.origin == Origin.CELL:
        yield (
            "cell.v_empty",
            "cell.v_max",
            guesses.for_cell(survey) | Site(traits=("from the cell",)),
        )
    elif source.origin == Origin.USB:
        yield "v_supply", "v_supply", guesses.for_usb(survey)
    elif source.chip and source.chip.parts:
        for site in _outputs(survey, source.chip, "feeder"):
            yield "feeder_output", "feeder_output", site
    elif source.named_volts:
        named = f"{source.named_volts:g} V * rail_spread"
        yield named, named, Site()
    else:
        yield "v_in", "v_in", Site(unknowns={"v_in": f"the voltage of {source.name} is not known"})


def _of_cell(survey: Survey) -> Iterator[Site]:
    """The known chips that stay on the cell when nothing else supplies the board."""
    drains: dict[Chip, str] = {}
    for chip in (chip for chip in survey.chips if chip.parts):
        if key := next((key for kind, key in _DRAINS.items() if kind in chip.kinds), None):
            drains[chip] = key
        elif "mosfet" not in chip.kinds and _is_on_cell(survey, chip, {chip}):
            drains[chip] = "i_quiescent"
    if drains:
        roles = {f"drain{number}": chip for number, chip in enumerate(drains)}
        total = " + ".join(f"{role}.{drains[chip]}" for role, chip in roles.items())
        said = f"{listed([chip.ref for chip in drains])} draw{'s' * (len(drains) == 1)}"
        site = Site("cell", roles, terms={"i_chips": total}, words={"chips": said})
        yield site | guesses.for_standby(survey)


def _is_on_cell(survey: Survey, chip: Chip, seen: set[Chip]) -> bool:
    sources = [feed.source for feed in survey.tree.feeds(chip)]
    feeders = {source.chip for source in sources if source.chip} - seen
    return any(source.origin == Origin.CELL for source in sources) or any(
        _is_on_cell(survey, feeder, seen | feeders) for feeder in feeders
    )


def _networks(setting: Setting, rails: dict[str, str]) -> Site:
    """Each name for the resistance to one rail."""
    resistors = {name: setting.to[rail] for name, rail in rails.items() if rail in setting.to}
    unknowns = {
        name: setting.unknown or f"no resistor leads from the pin to {rail}"
        for name, rail in rails.items()
        if name not in resistors
    }
    return Site(resistors=resistors, unknowns=unknowns, settings=(setting.name,))
