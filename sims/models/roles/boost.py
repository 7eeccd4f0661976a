"""What the boost converter's model takes from its part."""

from math import inf

from chipdb.core.errors import ChipdbError
from chipdb.sims.figures import shown
from chipdb.sims.models.chip import Chip
from chipdb.sims.models.choices import is_falling, size
from chipdb.sims.models.design import neighbours
from chipdb.sims.models.inputs import UnsetError
from chipdb.sims.models.ratings import check_range, check_supply
from chipdb.sims.models.settings import Settings
from chipdb.spec import Answer
from chipdb.spec.modes import CELL_SIDE

_INDUCTOR, _AT_FREQUENCY = 2.2e-6, 1e6
_RIPPLE = 0.4
"""The share of the switch's limit that a usual inductor's current swings by."""


def take_boost(chip: Chip, settings: Settings, v_input: float) -> None:
    v_out = _take_output(chip, settings)
    chip.take_or_usual("duty_max")
    chip.take("r_on_low", "the low-side switch's loss")
    _take_rectifier(chip)
    chip.take("i_quiescent", "the converter's own drain")
    if chip.is_current:
        _take_lockout(chip)
        if chip.take("i_switch_limit", "the switch's current limit"):
            chip.note("its switch's limit is taken to hold the inductor's peak current")
    if chip.take_theta_ja():
        settings.default("ambient", 25.0)
    settings.default("r_inductor", 0.0)
    if chip.take("f_switch", "ripple and peak current"):
        settings.default("inductance", _usual_inductor(chip, v_out))
        settings.default("c_out", 10e-6)
        settings.default("esr", 0.0)
    chip.note("switching loss is left out, so the efficiency is an upper bound")
    _check_ratings(chip, settings, v_input, v_out)


def _take_output(chip: Chip, settings: Settings) -> float:
    if settings.need_together({"r_top": "110k", "r_bottom": "15k"}):
        if chip.is_set("v_out"):
            raise ChipdbError("set v_out, or r_top and r_bottom, not both")
        chip.need("v_feedback", "0.6V")
        return chip["v_feedback"] * (1 + settings["r_top"] / settings["r_bottom"])
    # A row without a typical value is the range that a divider can set.
    if chip.take("v_out", answer=chip.choose("v_out", lambda answer: bool(answer.typ))):
        return chip["v_out"]
    if not (chip.has("v_feedback") or chip.has("v_out")):
        raise chip.missing("v_out", "5V")
    give = "r_top and r_bottom, or v_out" if chip.has("v_feedback") else "v_out"
    raise UnsetError(f"the output of {chip.part.name} is adjustable; give {give}", "v_out", "5V")


def _take_rectifier(chip: Chip) -> None:
    """A chip that also charges does so through its rectifier, which is therefore a switch."""
    switched = chip.has("r_on_high") or "charger" in chip.part.kinds or not chip.is_current
    if chip.trait("is_synchronous", switched, matters=not switched and not chip.is_set("v_diode")):
        chip.take("r_on_high", "the rectifier's loss")
    else:
        chip.take_or_usual("v_diode")


def _take_lockout(chip: Chip) -> None:
    def is_own(answer: Answer) -> bool:
        return _is_cell_side(chip, size(answer))

    chip.take("v_start")
    chip.take("v_uvlo_falling", answer=chip.choose("v_uvlo_falling", is_own))
    chip.take("v_uvlo", answer=(own := chip.choose("v_uvlo", is_own)))
    if own and is_falling(own.row):
        chip.switches["uvlo_is_falling"] = True
    elif own and "v_uvlo_falling" not in chip.inputs:
        falling = chip.choose("v_uvlo", lambda answer: is_own(answer) and is_falling(answer.row))
        chip.take("v_uvlo_falling", answer=falling)
    if "v_uvlo_falling" in chip.inputs:
        return
    if "v_uvlo" in chip.inputs:
        chip.take("v_uvlo_hysteresis")
    elif "charger" in chip.part.kinds and "protector" not in chip.part.kinds:
        chip.assume_usual("v_uvlo_falling")
    else:
        chip.take("v_uvlo", "under-voltage lockout", answer=None)


def _is_cell_side(chip: Chip, voltage: float) -> bool:
    return "charger" not in chip.part.kinds or voltage < CELL_SIDE


def _usual_inductor(chip: Chip, v_out: float) -> float:
    """A slower or a weaker switch needs a larger one. The swing peaks at v_out / (4·L·f)."""
    if not chip.is_current:
        return _INDUCTOR
    limit = chip["i_switch_limit"] if "i_switch_limit" in chip.inputs else inf
    impedance = max(_INDUCTOR * _AT_FREQUENCY, v_out / (4 * _RIPPLE * limit))
    return max(_INDUCTOR, *neighbours(impedance / chip.typical("f_switch"), "E6"))


def _check_ratings(chip: Chip, settings: Settings, v_input: float, v_out: float) -> None:
    inputs = [a for a in chip.answers("v_in") if _is_cell_side(chip, a.min or inf)]
    check_supply(chip, "v_in", [v_input], inputs)
    check_range(chip, "v_out", [v_out], [a for a in chip.answers("v_out") if a.typ is None])
    loads = [load for load in settings.values("load") if load]
    most = max(map(size, chip.answers("i_out_max")), default=inf)
    if (load := max(loads, default=0.0)) > most:
        chip.breaks(f"load = {shown(load, 'A')} is above the {shown(most, 'A')} it is rated for")
    least = min(map(size, chip.answers("i_light_load")), default=0.0)
    if min(loads, default=inf) < least:
        chip.breaks(f"it turns off below a load of {shown(least, 'A')}, which the model does not")
