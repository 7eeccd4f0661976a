"""What the protector's model takes from the protector and from its external FETs."""

import re
from dataclasses import dataclass

from chipdb.core.errors import ChipdbError
from chipdb.sims.figures import shown
from chipdb.sims.models.chip import Chip
from chipdb.sims.models.choices import size
from chipdb.sims.models.inputs import UnsetError, UnsupportedError
from chipdb.sims.models.settings import Settings
from chipdb.spec import Point, Span

_FLAT_CELL = 2.0
_GATE_VOLTAGES = {"low": 2.5, "high": 4.5}
_LEVELS = {"overcurrent": "over-current", "overcurrent2": "", "short": "short-circuit protection"}
_CELL_TAP = re.compile(r"(?:VC|V|CELL|BAT|B)[2-9]")
_EQUAL_CELLS = re.compile(r"\bVC?1 ?= ?VC?2 ?= ?(?:VC?3|[2-4]\.)")


@dataclass(frozen=True, slots=True)
class Duty:
    """Which currents a run can have, and the cell's voltage at its start and at its least."""

    charged: bool
    loaded: bool
    start: float
    lowest: float


def take_protector(chip: Chip, fet: Chip | None, settings: Settings, duty: Duty) -> None:
    _refuse_several_cells(chip)
    if not any(
        map(chip.has, ("v_overcharge", "v_overdischarge", "i_overcurrent", "v_overcurrent"))
    ):
        raise chip.missing("v_overdischarge", "2.4V")  # with no threshold, "no trip" says nothing
    for key, other in (("v_overcharge", "overcharge"), ("v_overdischarge", "over-discharge")):
        if chip.take(key, f"{other} protection"):
            chip.take_or_usual(key.replace("v_", "t_"))
            if not chip.take_either(f"{key}_release", f"{key}_hysteresis"):
                chip.take_or_usual(f"{key}_hysteresis", f"release from {other}")
    sensed = _take_discharge_limits(chip) if duty.loaded else False
    if duty.charged:
        _take_charge_limits(chip, duty.lowest)
    has_fets = bool(chip.answers("r_on") or chip.answers("i_overcurrent"))
    if fet and not has_fets:
        _take_external_fets(chip, fet, duty.start)
    else:
        _take_resistance(chip, sensed=sensed, has_fets=has_fets)
        if fet:
            chip.note(f"it has FETs of its own, so {fet.part.name} is left out")
    if "theta_ja" in chip.inputs or (fet and "theta_ja" in fet.inputs):
        settings.default("ambient", 25.0)
        settings.default("thermal_time_constant", 5.0)
    if chip.take("i_operating", "the protector's own drain"):
        chip.take("i_powerdown", "power-down")
    _take_traits(chip, charged=duty.charged, loaded=duty.loaded)
    chip.switches["orders_thresholds"] = chip.is_current


def _refuse_several_cells(chip: Chip) -> None:
    """Unless the title says: it has a pin for each cell, or is tested with them all alike."""
    taps = any(_CELL_TAP.fullmatch(pin.name.upper()) for pin in chip.part.pins)
    alike = any(_EQUAL_CELLS.search(row.conditions) for row in chip.part.rows)
    cells = next((trait.value for trait in chip.part.traits if trait.name == "cells"), None)
    seems = taps or alike if cells is None else cells != "1"
    if chip.trait("has_several_cells", seems, matters=False) and chip.is_current:
        raise UnsupportedError(
            f"{chip.part.name} protects several cells in series, and the model has one cell. "
            "If that is wrong, --set protector.has_several_cells=no"
        )


def _take_resistance(chip: Chip, *, sensed: bool, has_fets: bool) -> None:
    without = "the FETs' resistance, and any current limit that is stated in volts"
    if not chip.take("r_on", "" if sensed else without) and sensed:
        raise UnsetError(
            f"{chip.part.name} senses the current across two external FETs; name their type "
            "with --part fet=PART, or give the resistance of both together",
            "r_on",
            "50mΩ",
        )
    if not chip.take("v_diode"):
        chip.assume_usual("v_diode")
    if chip.take("temp_shutdown", "over-temperature protection"):
        chip.take_either(
            "temp_shutdown_release", "temp_shutdown_hysteresis", "recovery from over-temperature"
        )
    if has_fets or chip.has("temp_shutdown") or chip.is_set("theta_ja"):
        chip.take_theta_ja()
    else:
        chip.note("the heat of its external FETs is left out, unless they have the role fet")


def _take_external_fets(chip: Chip, fet: Chip, start: float) -> None:
    """The resistance at the cell's first voltage is drawn; the rest of its curve follows that."""
    if chip.is_set("r_on"):
        raise ChipdbError("r_on is the resistance of both FETs; set it or name the fet, not both")
    if any(row.key == "v_ds_breakdown" and (row.min or 0) < 0 for row in fet.part.rows):
        raise ChipdbError(f"{fet.part.name} is a P-channel FET; a protector drives N-channel ones")
    gate = min(max(start, _GATE_VOLTAGES["low"]), _GATE_VOLTAGES["high"])
    answer = fet.choose("r_ds_on", at=_at_gate(gate))
    if not fet.take("r_ds_on", answer=answer):
        raise fet.missing("r_ds_on", "25mΩ")
    if answer and not fet.is_set("r_ds_on"):
        chip.switches["v_gs"] = gate
        for end, voltage in _GATE_VOLTAGES.items():
            there = max(map(size, fet.answers("r_ds_on", _at_gate(voltage))), default=size(answer))
            chip.switches |= {f"v_gs_{end}": voltage, f"ratio_{end}": there / size(answer)}
        both = f"{shown(2 * fet['r_ds_on'], 'Ω', 3)} with {shown(gate, 'V', 3)} at their gates"
        fet.note(f"two in series have {both}; that follows the cell's voltage, and not their heat")
    if chip.is_set("v_diode"):
        chip.take("v_diode")
    else:
        fet.take_or_usual("v_diode")
    if chip.is_set("theta_ja"):
        chip.take("theta_ja")
    else:
        fet.take_theta_ja()


def _at_gate(voltage: float) -> Point:
    return Point(v_gs=Span(voltage, voltage))


def _take_traits(chip: Chip, *, charged: bool, loaded: bool) -> None:
    """A default is listed only if the run can meet it."""
    for name, default, matters in (
        ("releases_on_load", True, loaded),
        ("recovers_without_charger", True, True),
        ("shares_overcurrent_timer", False, loaded),
        ("overcharge_masks_overcurrent", False, loaded),
        ("overcharge_masks_short", False, loaded),
        ("detects_abnormal_charge", True, charged and chip.has("v_charger_detect")),
    ):
        chip.switches[name] = chip.trait(name, default, matters=matters)


def _take_discharge_limits(chip: Chip) -> bool:
    """Whether any of them is a sense voltage."""
    taken = []
    for level, effect in _LEVELS.items():
        if key := chip.take_either(f"i_{level}", f"v_{level}", effect):
            chip.take_or_usual(f"t_{level}")
            taken.append(key)
    if taken:
        chip.take("r_vms")
    return any(key.startswith("v_") for key in taken)


def _take_charge_limits(chip: Chip, lowest: float) -> None:
    detects = chip.take("v_charger_detect", "charger detection")
    without = "" if detects else "charge over-current"
    if chip.take_either("i_charge_overcurrent", "v_charge_overcurrent", without):
        chip.take_or_usual("t_charge_overcurrent")
    bars = chip.take("v_zero_volt_inhibit")
    if not bars and not chip.trait("charges_from_zero_volts", True, matters=lowest < _FLAT_CELL):
        chip.need("v_zero_volt_inhibit", "1V")
