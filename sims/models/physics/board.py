"""What is fixed for one board. A chip's fields are named for their vocabulary keys.

Each default leaves its effect out. Where a datasheet may state one thing in two ways, `UNSTATED`
marks the way not taken, and the chip's `prepare` works it out from the other.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, nan
from typing import NamedTuple

UNSTATED = nan


@dataclass(slots=True)
class Use:
    """The surroundings of the chips, and how long to watch them."""

    charging: bool = False
    """The run is over when charging stops; otherwise, when the load is cut."""
    run_on: bool = False
    """Go on to `timeout` whatever stops."""
    timeout: float = inf
    longest_step: float = inf
    ambient: float = 25.0
    thermal_time_constant: float = inf
    v_supply: float = 0.0
    r_supply: float = 0.0
    r_prog: float = inf
    enable: float = 1.0
    load: float = 0.0
    inrush: float = 0.0
    inrush_time: float = 0.0


@dataclass(slots=True)
class Cell:
    capacity: float = inf
    soc: float = 1.0
    resistance: float = 0.0
    r1: float = 0.0
    c1: float = inf
    temperature: float = UNSTATED
    reversed: bool = False


@dataclass(slots=True)
class Thermistor:
    """`r1` runs from the supply to the pin; `r2` and the thermistor from the pin to ground."""

    r25: float = 0.0
    beta: float = 0.0
    r1: float = inf
    r2: float = inf


@dataclass(slots=True)
class Protector:
    r_on: float = 0.0
    v_diode: float = 0.0
    v_overcharge: float = inf
    v_overcharge_release: float = UNSTATED
    v_overcharge_hysteresis: float = inf
    t_overcharge: float = 0.0
    v_overdischarge: float = -inf
    v_overdischarge_release: float = UNSTATED
    v_overdischarge_hysteresis: float = inf
    t_overdischarge: float = 0.0
    v_zero_volt_inhibit: float = -inf
    v_charger_detect: float = -inf
    i_overcurrent: float = inf
    v_overcurrent: float = inf
    t_overcurrent: float = 0.0
    i_overcurrent2: float = inf
    v_overcurrent2: float = inf
    t_overcurrent2: float = 0.0
    i_short: float = inf
    v_short: float = inf
    t_short: float = 0.0
    i_charge_overcurrent: float = inf
    v_charge_overcurrent: float = inf
    t_charge_overcurrent: float = 0.0
    r_vms: float = inf
    theta_ja: float = 0.0
    temp_shutdown: float = inf
    temp_shutdown_release: float = UNSTATED
    temp_shutdown_hysteresis: float = inf
    i_operating: float = 0.0
    i_powerdown: float = UNSTATED
    releases_on_load: bool = False
    recovers_without_charger: bool = False
    shares_overcurrent_timer: bool = False
    overcharge_masks_overcurrent: bool = False
    overcharge_masks_short: bool = False
    detects_abnormal_charge: bool = False
    orders_thresholds: bool = False
    """A release that lies beyond its own threshold is taken at that threshold."""

    # External FETs. One has `r_ds_on` at `v_gs`, and so many times that at the two other voltages.
    r_ds_on: float = 0.0
    v_gs: float = 0.0
    v_gs_low: float = 0.0
    v_gs_high: float = 0.0
    ratio_low: float = 1.0
    ratio_high: float = 1.0


@dataclass(slots=True)
class Charger:
    v_float: float = 0.0
    i_charge: float = UNSTATED
    prog_gain: float = 0.0
    r_prog_internal: float = inf
    i_charge_max: float = inf
    i_trickle: float = UNSTATED
    trickle_ratio: float = 1.0
    v_trickle: float = -inf
    v_trickle_ratio: float = UNSTATED
    v_trickle_hysteresis: float = 0.0
    i_termination: float = UNSTATED
    termination_ratio: float = 0.0
    t_termination: float = 0.0
    v_recharge: float = UNSTATED
    v_recharge_ratio: float = UNSTATED
    v_recharge_drop: float = inf
    t_recharge: float = 0.0
    t_soft_start: float = 0.0
    v_uvlo: float = 0.0
    v_uvlo_hysteresis: float = 0.0
    v_ovp: float = inf
    v_ovp_hysteresis: float = 0.0
    v_lockout_rising: float = 0.0
    v_lockout_falling: float = -inf
    r_on_charger: float = 0.0
    theta_ja: float = 0.0
    temp_regulation: float = inf
    temp_shutdown: float = inf
    ntc_low: float = -inf
    ntc_high: float = inf
    i_battery_standby: float = 0.0
    i_battery_sleep: float = 0.0
    i_battery_reversed: float = 0.0
    uvlo_is_falling: bool = False
    trickle_is_falling: bool = False


@dataclass(slots=True)
class Boost:
    v_out: float = 0.0
    v_feedback: float = 0.0
    r_top: float = 0.0
    r_bottom: float = inf
    v_uvlo: float = -inf
    v_uvlo_falling: float = UNSTATED
    v_uvlo_hysteresis: float = 0.0
    v_start: float = -inf
    uvlo_is_falling: bool = False
    i_switch_limit: float = inf
    v_diode: float = 0.0
    duty_max: float = 0.99
    r_on_high: float = 0.0
    r_on_low: float = 0.0
    r_inductor: float = 0.0
    i_quiescent: float = 0.0
    f_switch: float = UNSTATED
    inductance: float = UNSTATED
    c_out: float = UNSTATED
    esr: float = 0.0
    theta_ja: float = 0.0


class Board(NamedTuple):
    use: Use
    cell: Cell
    ntc: Thermistor
    protector: Protector
    charger: Charger
    boost: Boost


class Curve(NamedTuple):
    """Open-circuit voltage against a rising state of charge; straight between the points."""

    soc: Sequence[float]
    voltage: Sequence[float]


class Schedule(NamedTuple):
    """Rows from time 0, each held until the next. `UNSTATED` leaves the board's own value."""

    time: Sequence[float]
    load: Sequence[float]
    v_supply: Sequence[float]
    enable: Sequence[float]
    temperature: Sequence[float]
    voltage: Sequence[float]
    """A recorded cell voltage, which takes the place of the curve."""
