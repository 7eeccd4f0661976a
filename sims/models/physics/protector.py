"""The protector: two FETs in series with the cell, and the comparators that open them."""

from math import expm1, inf

from chipdb.sims.models.physics.board import Protector, Use
from chipdb.sims.models.physics.state import (
    ABNORMAL_CHARGE,
    CHARGE_OVERCURRENT,
    OVERCHARGE,
    OVERCURRENT,
    OVERCURRENT2,
    OVERDISCHARGE,
    OVERTEMPERATURE,
    SHORT,
    ZERO_VOLT,
    State,
    compilable,
    hold,
    stated_or,
)


@compilable
def prepare(p: Protector) -> None:
    """Turn hystereses into release thresholds, and sense voltages into currents."""
    p.v_overcharge_release = stated_or(
        p.v_overcharge_release, p.v_overcharge - p.v_overcharge_hysteresis
    )
    p.v_overdischarge_release = stated_or(
        p.v_overdischarge_release, p.v_overdischarge + p.v_overdischarge_hysteresis
    )
    p.temp_shutdown_release = stated_or(
        p.temp_shutdown_release, p.temp_shutdown - p.temp_shutdown_hysteresis
    )
    if p.orders_thresholds:
        p.v_overcharge_release = min(p.v_overcharge_release, p.v_overcharge)
        p.v_overdischarge_release = max(p.v_overdischarge_release, p.v_overdischarge)
        p.temp_shutdown_release = min(p.temp_shutdown_release, p.temp_shutdown)
    p.i_powerdown = stated_or(p.i_powerdown, p.i_operating)
    p.v_charger_detect = abs(p.v_charger_detect)
    p.i_charge_overcurrent = abs(p.i_charge_overcurrent)
    if p.r_on > 0:
        p.i_overcurrent = min(p.i_overcurrent, p.v_overcurrent / p.r_on)
        p.i_overcurrent2 = min(p.i_overcurrent2, p.v_overcurrent2 / p.r_on)
        p.i_short = min(p.i_short, p.v_short / p.r_on)
        p.i_charge_overcurrent = min(p.i_charge_overcurrent, abs(p.v_charge_overcurrent) / p.r_on)
        p.v_overcurrent = p.i_overcurrent * p.r_on


@compilable
def drive_gates(p: Protector, voltage: float) -> None:
    """The cell drives the gates of two external FETs, so a flatter cell trips at less current."""
    if p.r_ds_on <= 0:
        return
    end, ratio = (p.v_gs_low, p.ratio_low) if voltage < p.v_gs else (p.v_gs_high, p.ratio_high)
    share = min(max((voltage - p.v_gs) / (end - p.v_gs), 0.0), 1.0) if end != p.v_gs else 0.0
    p.r_on = 2 * p.r_ds_on * (1 + share * (ratio - 1))
    p.i_overcurrent = p.v_overcurrent / p.r_on
    p.i_overcurrent2 = p.v_overcurrent2 / p.r_on
    p.i_short = p.v_short / p.r_on
    p.i_charge_overcurrent = abs(p.v_charge_overcurrent) / p.r_on


@compilable
def wanted(p: Protector, s: State) -> int:
    """The latches that the comparators ask for."""
    hot = s.protector_temperature >= p.temp_shutdown
    cooled = s.protector_temperature <= p.temp_shutdown_release
    dead = s.v_cell < p.v_zero_volt_inhibit
    return (
        _by_voltage(p, s)
        | _by_discharge_current(p, s)
        | _by_charge_current(p, s)
        | hold(s, OVERTEMPERATURE, hot, cooled)
        | hold(s, ZERO_VOLT, dead, not dead)
    )


@compilable
def _by_voltage(p: Protector, s: State) -> int:
    by_load = p.releases_on_load and s.current > 0 and s.v_cell <= p.v_overcharge
    fallen = s.v_cell < p.v_overcharge_release

    # With the discharge FET open, a charger pulls VM below ground by the body diode's drop.
    sees_charger = s.current < 0 and p.v_diode - s.current * p.r_on > p.v_charger_detect
    by_charger = sees_charger and s.v_cell >= p.v_overdischarge
    awake = s.charger_present or p.recovers_without_charger
    risen = awake and s.v_cell >= p.v_overdischarge_release

    high = hold(s, OVERCHARGE, s.v_cell > p.v_overcharge, fallen or by_load)
    return high | hold(s, OVERDISCHARGE, s.v_cell < p.v_overdischarge, risen or by_charger)


@compilable
def _by_discharge_current(p: Protector, s: State) -> int:
    overcharged = s.latched & OVERCHARGE != 0 and s.v_cell > p.v_overcharge
    current = 0.0 if overcharged and p.overcharge_masks_overcurrent else s.current
    short = 0.0 if overcharged and p.overcharge_masks_short else s.current
    unloaded = s.load - s.i_charger <= _releasing_load(p, s)
    return (
        hold(s, OVERCURRENT, current >= p.i_overcurrent, unloaded)
        | hold(s, OVERCURRENT2, current >= p.i_overcurrent2, unloaded)
        | hold(s, SHORT, short >= p.i_short, unloaded)
    )


@compilable
def _releasing_load(p: Protector, s: State) -> float:
    """The load and R_VMS divide the cell's voltage; below this load, VM is under the threshold."""
    if s.v_cell <= p.v_overcurrent or p.r_vms <= 0:
        return 0.0
    return s.v_cell * p.v_overcurrent / (p.r_vms * (s.v_cell - p.v_overcurrent))


@compilable
def _by_charge_current(p: Protector, s: State) -> int:
    """Charging a flat cell has priority: neither check works until the discharge FET closes."""
    current = 0.0 if s.latched & OVERDISCHARGE else -s.current
    abnormal = p.detects_abnormal_charge and current * p.r_on > p.v_charger_detect
    removed = not s.charger_present
    too_much = hold(s, CHARGE_OVERCURRENT, current >= p.i_charge_overcurrent, removed)
    return too_much | hold(s, ABNORMAL_CHARGE, abnormal, removed)


@compilable
def start_timer(p: Protector, s: State, latch: int) -> float:
    """When `latch` will change if its comparator goes on asking. A release has no delay."""
    if s.latched & latch:
        return s.time
    if latch == OVERCURRENT:
        s.overcurrent_since = s.time
        return s.time + p.t_overcurrent
    if latch in (OVERCURRENT2, SHORT):
        shared = p.shares_overcurrent_timer and s.timing & OVERCURRENT != 0
        since = s.overcurrent_since if shared else s.time
        return since + (p.t_short if latch == SHORT else p.t_overcurrent2)
    if latch in (OVERCHARGE, ABNORMAL_CHARGE):
        return s.time + p.t_overcharge
    if latch == OVERDISCHARGE:
        return s.time + p.t_overdischarge
    return s.time + (p.t_charge_overcurrent if latch == CHARGE_OVERCURRENT else 0.0)


@compilable
def drain(p: Protector, s: State) -> float:
    powered_down = s.latched & OVERDISCHARGE != 0 and not s.charger_present
    return p.i_powerdown if powered_down else p.i_operating


@compilable
def warmed(p: Protector, use: Use, start: float, was: float, heat: float, span: float) -> float:
    """The junction, `span` after it stood at `start`, while its heat went from `was` to `heat`."""
    lags = span / use.thermal_time_constant if use.thermal_time_constant > 0 else inf
    if lags == 0:
        return start
    settled = -expm1(-lags)
    towards = use.ambient + p.theta_ja * was
    return start + (towards - start) * settled + p.theta_ja * (heat - was) * (1 - settled / lags)
