"""What the linear charger's model takes from its part."""

from math import inf

from chipdb.core.errors import ChipdbError
from chipdb.sims.figures import shown
from chipdb.sims.models.chip import Chip
from chipdb.sims.models.choices import is_falling, size
from chipdb.sims.models.inputs import UnsupportedError
from chipdb.sims.models.ratings import check_supply, forbidden_resistor
from chipdb.sims.models.roles import programming
from chipdb.sims.models.settings import Settings
from chipdb.spec.law import Law
from chipdb.spec.modes import CELL_SIDE

_LEAST_FLOAT = 3.4
_MOST_LINEAR = 1.5
"""Amperes; no small package sheds the heat of more."""


def take_charger(chip: Chip, settings: Settings) -> None:
    _refuse_switching(chip)
    _take_float_voltage(chip)
    law = _take_charge_current(chip, settings)
    r_prog = settings["r_prog"] if law else inf
    trickles = chip.take("v_trickle") or chip.take("v_trickle_ratio")
    if trickles or chip.take_or_usual("v_trickle", "trickle charging"):
        chip.take("v_trickle_hysteresis", "trickle hysteresis")
        chip.switches["trickle_is_falling"] = _is_falling(chip, "v_trickle")
        _take_share(chip, law, r_prog, "i_trickle", "trickle_ratio")
    _take_share(chip, law, r_prog, "i_termination", "termination_ratio")
    chip.take("t_termination", "the termination filter")
    recharges = chip.take_either("v_recharge_drop", "v_recharge") or chip.take("v_recharge_ratio")
    if recharges or chip.take_or_usual("v_recharge_drop", "recharge"):
        chip.take("t_recharge", "the recharge filter")
    chip.take("t_soft_start", "soft start")
    chip.take("r_on_charger", "dropout")
    _take_lockouts(chip)
    if chip.take_theta_ja():
        settings.default("ambient", 25.0)
        _take_heat_limit(chip)
    chip.take("i_battery_standby", "standby drain")
    chip.take("i_battery_sleep")
    _take_pins(chip, settings)
    supplies = [volts for volts in settings.values("v_supply") if volts]  # 0 V is unplugged
    check_supply(chip, "v_supply", supplies, chip.answers("v_in_charge") or chip.answers("v_in"))


def take_idle_charger(chip: Chip) -> None:
    chip.take("i_battery_sleep", "the charger's drain")


def _refuse_switching(chip: Chip) -> None:
    """A linear charger has a switching frequency only if a converter shares its die."""
    converts = "boost" in chip.part.kinds or bool(chip.answers("v_out"))
    most = max((answer.typ or 0 for answer in chip.answers("i_charge")), default=0)
    oscillates = bool(chip.answers("f_switch"))
    seems = (oscillates and (not converts or most > _MOST_LINEAR)) or bool(chip.answers("v_sense"))
    if chip.trait("is_switching", seems, matters=False) and chip.is_current:
        raise UnsupportedError(
            f"{chip.part.name} is a switching charger, and the model is of a linear one, whose "
            "currents and heat differ. If that is wrong, --set charger.is_switching=no"
        )


def _take_float_voltage(chip: Chip) -> None:
    """Beside one that fills a lithium cell, a lower one is for a backup cell, or is misread."""
    full = chip.choose("v_float", lambda answer: size(answer) >= _LEAST_FLOAT)
    if not chip.take("v_float", answer=full):
        chip.need("v_float", "4.2V")


def _take_charge_current(chip: Chip, settings: Settings) -> Law | None:
    if programming.is_programmable(chip):
        law = programming.find_law(chip)
        if law.internal < inf:
            settings.default("r_prog", inf)
        settings.need("r_prog", "2k")
        programming.take_gain_at(chip, law, settings["r_prog"])
        if miss := forbidden_resistor(chip, settings["r_prog"]):
            chip.breaks(f"r_prog = {shown(settings['r_prog'], 'Ω')} is {miss}")
        return law
    if not chip.is_set("i_charge") and "r_prog" in settings:
        raise chip.missing("prog_gain", "1000V")
    # A row without a typical value is the range that a resistor can set, not a fixed current.
    if not chip.take("i_charge", answer=chip.choose("i_charge", lambda a: bool(a.typ))):
        raise chip.missing("i_charge", "500mA")
    if "r_prog" in settings:
        chip.note("set, but without effect on this run", "r_prog")
    return None


def _take_share(chip: Chip, law: Law | None, r_prog: float, current: str, ratio: str) -> None:
    if not programming.take_share(chip, law, r_prog, current, ratio):
        if not chip.is_current:
            raise chip.missing(ratio, "10%")
        chip.assume_usual(ratio)


def _take_heat_limit(chip: Chip) -> None:
    """A chip that only shuts down goes on and off, and so on average is held there too."""
    if not chip["theta_ja"]:
        return
    if not (chip.is_current and chip.take("temp_shutdown")):
        chip.take_or_usual("temp_regulation", "thermal fold-back")
    elif not chip.take("temp_regulation"):
        chip.note("it states no temp_regulation, so heat limits the current at its temp_shutdown")


def _take_lockouts(chip: Chip) -> None:
    shares_die = chip.is_current and "boost" in chip.part.kinds
    own = chip.choose("v_uvlo", lambda answer: not shares_die or size(answer) >= CELL_SIDE)
    if chip.take("v_uvlo", "under-voltage lockout", answer=own):
        chip.take("v_uvlo_hysteresis", "hysteresis of the under-voltage lockout")
    if chip.take("v_ovp", "over-voltage lockout"):
        chip.take("v_ovp_hysteresis", "hysteresis of the over-voltage lockout")
    chip.switches["uvlo_is_falling"] = _is_falling(chip, "v_uvlo")
    chip.take("v_lockout_rising", "supply-to-cell lockout at the start")
    chip.take("v_lockout_falling", "supply-to-cell lockout while charging")


def _is_falling(chip: Chip, key: str) -> bool:
    row = chip.inputs[key].row if key in chip.inputs else None
    return row is not None and is_falling(row)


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
