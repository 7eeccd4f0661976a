"""What each model takes from its part, and what it does without."""

from math import inf

from chipdb.core.errors import ChipdbError
from chipdb.sims.figures import shown
from chipdb.sims.models import programming
from chipdb.sims.models.chip import Chip
from chipdb.sims.models.settings import Settings

TRAITS = {
    "protector": (
        "releases_on_load",
        "recovers_without_charger",
        "shares_overcurrent_timer",
        "overcharge_masks_overcurrent",
        "overcharge_masks_short",
        "detects_abnormal_charge",
        "charges_from_zero_volts",
    ),
    "charger": ("has_enable_pin",),
    "boost": (),
}
"""The yes-or-no facts that the models read from `Part.traits`, or from a setting."""

_BODY_DIODE = 0.7
_FLAT_CELL = 2.0
_LEVELS = {"overcurrent": "over-current", "overcurrent2": "", "short": "short-circuit protection"}


def take_protector(
    chip: Chip, settings: Settings, *, charged: bool, loaded: bool, lowest: float
) -> None:
    """`charged` and `loaded` say which currents the run can have; `lowest` is its least voltage."""
    if not any(
        map(chip.has, ("v_overcharge", "v_overdischarge", "i_overcurrent", "v_overcurrent"))
    ):
        raise chip.missing("v_overdischarge", "2.4V")  # with no threshold, "no trip" says nothing
    for key, other in (("v_overcharge", "overcharge"), ("v_overdischarge", "over-discharge")):
        if chip.take(key, f"{other} protection"):
            chip.assume(key.replace("v_", "t_"), 0.0)
            chip.take_either(f"{key}_release", f"{key}_hysteresis", f"release from {other}")
    sensed = _take_discharge_limits(chip) if loaded else False
    if sensed:
        chip.need("r_on", "50mΩ")
    else:
        chip.take("r_on", "the FETs' resistance, and any current limit that is stated in volts")
    if charged:
        _take_charge_limits(chip, lowest)
    chip.assume("v_diode", _BODY_DIODE)
    _take_heat(chip, settings)
    if chip.take("i_operating", "the protector's own drain"):
        chip.take("i_powerdown", "power-down")
    _take_traits(chip, charged=charged, loaded=loaded)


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
            chip.assume(f"t_{level}", 0.0)
            taken.append(key)
    if taken:
        chip.take("r_vms")
    return any(key.startswith("v_") for key in taken)


def _take_charge_limits(chip: Chip, lowest: float) -> None:
    detects = chip.take("v_charger_detect", "charger detection")
    without = "" if detects else "charge over-current"
    if chip.take_either("i_charge_overcurrent", "v_charge_overcurrent", without):
        chip.assume("t_charge_overcurrent", 0.0)
    bars = chip.take("v_zero_volt_inhibit")
    if not bars and not chip.trait("charges_from_zero_volts", True, matters=lowest < _FLAT_CELL):
        chip.need("v_zero_volt_inhibit", "1V")


def _take_heat(chip: Chip, settings: Settings) -> None:
    if chip.take("temp_shutdown", "over-temperature protection"):
        chip.take_either(
            "temp_shutdown_release", "temp_shutdown_hysteresis", "recovery from over-temperature"
        )
    has_fets = chip.rows("r_on") or chip.has("temp_shutdown") or chip.is_set("theta_ja")
    if has_fets and chip.take("theta_ja", "heat"):
        settings.default("ambient", 25.0)
        settings.default("thermal_time_constant", 5.0)


def take_charger(chip: Chip, settings: Settings) -> None:
    chip.need("v_float", "4.2V")
    law = _take_charge_current(chip, settings)
    r_prog = settings["r_prog"] if law else inf
    if chip.take("v_trickle", "trickle charging"):
        chip.take("v_trickle_hysteresis", "trickle hysteresis")
        chip.switches["trickle_is_falling"] = chip.is_falling("v_trickle")
        if not programming.take_share(chip, law, r_prog, "i_trickle", "trickle_ratio"):
            raise chip.missing("trickle_ratio", "10%")
    if not programming.take_share(chip, law, r_prog, "i_termination", "termination_ratio"):
        raise chip.missing("termination_ratio", "10%")
    chip.take("t_termination", "the termination filter")
    if chip.take_either("v_recharge_drop", "v_recharge", "recharge"):
        chip.take("t_recharge", "the recharge filter")
    chip.take("t_soft_start", "soft start")
    chip.take("r_on_charger", "dropout")
    _take_lockouts(chip)
    if chip.take("theta_ja", "heat"):
        settings.default("ambient", 25.0)
        chip.take("temp_regulation", "thermal fold-back")
        if law is None and chip.rows("f_switch"):
            chip.note("its heat is that of a linear charger; if it switches, set theta_ja=0")
    chip.take("i_battery_standby", "standby drain")
    chip.take("i_battery_sleep")
    _take_pins(chip, settings)
    _check_supply(chip, settings["v_supply"])


def _take_charge_current(chip: Chip, settings: Settings) -> programming.Law | None:
    if programming.is_programmable(chip):
        law = programming.find_law(chip)
        if law.internal < inf:
            settings.default("r_prog", inf)
        settings.need("r_prog", "2k")
        programming.take_gain_at(chip, law, settings["r_prog"])
        return law
    # A row without a typical value is the range that a resistor can set, not a fixed current.
    if not chip.is_set("i_charge") and "r_prog" in settings:
        raise chip.missing("prog_gain", "1000V")
    if not chip.is_set("i_charge") and not any(row.typ for row in chip.rows("i_charge")):
        raise chip.missing("i_charge", "500mA")
    chip.take("i_charge")
    if "r_prog" in settings:
        chip.note("set, but without effect on this run", "r_prog")
    return None


def _take_lockouts(chip: Chip) -> None:
    for key, effect in (("v_uvlo", "under-voltage lockout"), ("v_ovp", "over-voltage lockout")):
        if chip.take(key, effect):
            chip.take(f"{key}_hysteresis", f"hysteresis of the {effect}")
    chip.switches["uvlo_is_falling"] = "v_uvlo" in chip.inputs and chip.is_falling("v_uvlo")
    chip.take("v_lockout_rising", "supply-to-cell lockout at the start")
    chip.take("v_lockout_falling", "supply-to-cell lockout while charging")


def _take_pins(chip: Chip, settings: Settings) -> None:
    if settings.need_together({"ntc.r25": "10k", "ntc.beta": "3435", "ntc.r1": "5.6k"}):
        chip.need("ntc_low", "45%")
        chip.need("ntc_high", "80%")
        settings.default("ntc.r2", inf)
        if "cell.temperature" not in settings:
            settings.default("ambient", 25.0)
            settings.defaulted.append("cell.temperature = ambient")
    elif chip.has("ntc_low") or "cell.temperature" in settings or "ntc.r2" in settings:
        chip.note("no thermistor is set (ntc.r25, ntc.beta, ntc.r1), so the cell's heat is ignored")
    if "enable" in settings and not chip.trait("has_enable_pin", True):
        raise ChipdbError(f"{chip.part.name} has no enable pin")
    if settings.get("cell.reversed") and not chip.take("i_battery_reversed"):
        raise ChipdbError(
            f"{chip.part.name} is not known to survive a reversed cell; if it does, "
            "give its leakage with --set charger.i_battery_reversed=100uA"
        )


def _check_supply(chip: Chip, supply: float) -> None:
    rows = chip.rows("v_in_charge") or chip.rows("v_in")
    low, high = rows[0].interval if len(rows) == 1 else (None, None)
    if low is not None and high is not None and not low <= supply <= high:
        limits = f"{shown(low, 'V')} to {shown(high, 'V')}"
        chip.note(f"v_supply is outside the {limits} for which the datasheet holds")


def take_idle_charger(chip: Chip) -> None:
    chip.take("i_battery_sleep", "the charger's drain")


def take_boost(chip: Chip, settings: Settings) -> None:
    if not chip.is_set("v_out") and not any(row.typ for row in chip.rows("v_out")):
        raise chip.missing("v_out", "5V")  # a range, for a divider to choose from
    chip.take("v_out")
    chip.assume("duty_max", 0.99)
    chip.take("r_on_low", "the low-side switch's loss")
    chip.take("r_on_high", "the rectifier's loss")
    chip.take("i_quiescent", "the converter's own drain")
    if chip.take("theta_ja", "heat"):
        settings.default("ambient", 25.0)
    settings.default("r_inductor", 0.0)
    if chip.take("f_switch", "ripple and peak current"):
        settings.default("inductance", 2.2e-6)
        settings.default("c_out", 10e-6)
        settings.default("esr", 0.0)
    chip.note("switching loss is left out, so the efficiency is an upper bound")
    if chip.rows("i_switch_limit"):
        chip.note("the switch's current limit is left out; compare it with peak_current")
