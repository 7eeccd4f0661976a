"""The linear charger: a current source that the lowest of four limits governs."""

from math import exp, inf, nan, sqrt

from chipdb.sims.models.physics.board import Board, Charger, Thermistor, Use
from chipdb.sims.models.physics.state import (
    CELL_TEMPERATURE,
    CHARGER_OFF,
    DISABLED,
    DROPOUT,
    FLOAT,
    FOLD_BACK,
    LOW_HEADROOM,
    OVERVOLTAGE,
    REVERSED,
    SET_CURRENT,
    SHUT_DOWN,
    STAIRS,
    TERMINATED,
    TRICKLE,
    UNDERVOLTAGE,
    State,
    compilable,
    hold,
    stated_or,
)

UNPOWERED = UNDERVOLTAGE | LOW_HEADROOM | TRICKLE
"""A charger wakes from below, so each threshold is first met rising."""

KELVIN = 273.15
_LEAST_RESISTANCE = 1e-5  # an ideal cell would make the current at constant voltage 0 / 0


@compilable
def prepare(c: Charger, use: Use) -> None:
    """Work the currents out from R_PROG. The ceiling holds the charge current, not the trickle."""
    programmed = stated_or(c.i_charge, c.prog_gain * (1 / use.r_prog + 1 / c.r_prog_internal))
    c.i_charge = min(programmed, c.i_charge_max)
    c.i_trickle = min(stated_or(c.i_trickle, c.trickle_ratio * programmed), c.i_charge)
    c.i_termination = stated_or(c.i_termination, c.termination_ratio * c.i_charge)
    c.v_trickle = stated_or(c.v_trickle_ratio * c.v_float, c.v_trickle)
    c.v_recharge = stated_or(c.v_recharge, c.v_recharge_ratio * c.v_float)
    c.v_recharge = stated_or(c.v_recharge, c.v_float - c.v_recharge_drop)
    c.temp_regulation = min(c.temp_regulation, c.temp_shutdown)
    c.v_uvlo += c.v_uvlo_hysteresis if c.uvlo_is_falling else 0.0
    c.v_trickle += c.v_trickle_hysteresis if c.trickle_is_falling else 0.0


@compilable
def thermistor_resistance(r25: float, beta: float, temperature: float) -> float:
    return r25 * exp(beta * (1 / (temperature + KELVIN) - 1 / (25 + KELVIN)))


@compilable
def thermistor_share(ntc: Thermistor, temperature: float) -> float:
    """The pin's share of the supply. Without a thermistor it is NaN, which is outside no window."""
    if ntc.r25 == 0:
        return nan
    below = 1 / thermistor_resistance(ntc.r25, ntc.beta, temperature) + 1 / ntc.r2
    return 1 / (1 + ntc.r1 * below)


@compilable
def wanted(board: Board, s: State) -> int:
    """The latches that the comparators ask for."""
    if s.v_supply <= 0:
        return UNPOWERED
    c = board.charger
    v_in = s.v_supply - s.i_charger * board.use.r_supply
    headroom = v_in - s.v_pack
    tapered = s.regime == FLOAT and s.stair == STAIRS and s.i_charger < c.i_termination
    restarts = s.v_pack < c.v_recharge or s.latched & SHUT_DOWN != 0
    flat = s.v_pack < c.v_trickle - c.v_trickle_hysteresis
    return (
        hold(s, UNDERVOLTAGE, v_in < c.v_uvlo - c.v_uvlo_hysteresis, v_in >= c.v_uvlo)
        | hold(s, OVERVOLTAGE, v_in >= c.v_ovp, v_in < c.v_ovp - c.v_ovp_hysteresis)
        | hold(s, LOW_HEADROOM, headroom < c.v_lockout_falling, headroom > c.v_lockout_rising)
        | hold(s, TRICKLE, flat, s.v_pack >= c.v_trickle)
        | hold(s, TERMINATED, tapered, restarts)
        | (0 if s.enabled and c.i_charge > 0 else DISABLED)
        | (REVERSED if board.cell.reversed else 0)
        | (CELL_TEMPERATURE if s.thermistor < c.ntc_low or s.thermistor > c.ntc_high else 0)
    )


@compilable
def start_timer(c: Charger, s: State, latch: int) -> float:
    if latch != TERMINATED or s.latched & SHUT_DOWN:
        return s.time
    return s.time + (c.t_recharge if s.latched & TERMINATED else c.t_termination)


@compilable
def soft_start(c: Charger, s: State) -> None:
    """Climb a stair if it is time to, or go back to the bottom while the charger is off."""
    if s.latched & CHARGER_OFF:
        s.stair, s.next_stair = (0 if c.t_soft_start > 0 else STAIRS), inf
    elif s.stair < STAIRS and (s.next_stair == inf or s.time >= s.next_stair):
        s.stair += s.next_stair != inf
        s.next_stair = s.time + c.t_soft_start / STAIRS if s.stair < STAIRS else inf


@compilable
def drive(board: Board, s: State, voltage: float, resistance: float) -> None:
    """Charge a source of `voltage` behind `resistance`; the load is already part of it."""
    c, r_supply = board.charger, board.use.r_supply
    resistance = max(resistance, _LEAST_RESISTANCE)
    headroom, path = s.v_supply - voltage, resistance + r_supply
    current, regime, feedback = _set_current(c, s), SET_CURRENT, 0.0

    at_float = (c.v_float - voltage) / resistance
    if at_float < current:
        current, regime, feedback = at_float, FLOAT, -1 / resistance
    fully_on = headroom / (path + c.r_on_charger)
    if fully_on < current:
        current, regime, feedback = fully_on, DROPOUT, -1 / (path + c.r_on_charger)
    if c.theta_ja > 0 and headroom > 0:
        # The pass FET burns (headroom - I·path)·I. Coming up from zero, the lower root holds.
        power = max(c.temp_regulation - board.use.ambient, 0.0) / c.theta_ja
        square = headroom * headroom - 4 * path * power
        hottest = 2 * power / (headroom + sqrt(square)) if square > 0 else inf
        if hottest < current:
            current, regime, feedback = hottest, FOLD_BACK, hottest / sqrt(square)

    share = min((s.stair + 0.5) / STAIRS, 1.0) if current > 0 else 0.0
    s.i_charger, s.regime, s.feedback = max(current, 0.0) * share, regime, feedback * share


@compilable
def feed_load_alone(board: Board, s: State) -> None:
    """With the cell cut off, the output floats up, or collapses under too large a load."""
    c = board.charger
    s.i_charger = min(s.load, _set_current(c, s))
    ceiling = s.v_supply - s.i_charger * (board.use.r_supply + c.r_on_charger)
    if s.i_charger < s.load:
        s.v_pack, s.regime = 0.0, SET_CURRENT
    else:
        s.v_pack, s.regime = min(ceiling, c.v_float), (FLOAT if ceiling >= c.v_float else DROPOUT)


@compilable
def _set_current(c: Charger, s: State) -> float:
    return c.i_trickle if s.latched & TRICKLE else c.i_charge


@compilable
def drain(c: Charger, s: State) -> float:
    if s.latched & REVERSED:
        return abs(c.i_battery_reversed)
    if s.latched & SHUT_DOWN:
        return abs(c.i_battery_sleep)
    return abs(c.i_battery_standby) if s.latched & CHARGER_OFF else 0.0


@compilable
def temperature(board: Board, s: State) -> float:
    across = s.v_supply - s.i_charger * board.use.r_supply - s.v_pack
    return board.use.ambient + board.charger.theta_ja * across * s.i_charger
