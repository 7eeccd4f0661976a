"""The boost converter, averaged over a switching period in continuous conduction.

With `off` for 1 - duty, the inductor's volt-seconds balance as

    voltage - I·(resistance + r_inductor + duty·r_on_low + off·r_on_high) = off·(v_out + v_diode)

and the load takes off·I. `voltage` and `resistance` are those of the cell and its protector.
"""

from dataclasses import dataclass
from math import inf, nan, sqrt
from typing import NamedTuple

from chipdb.sims.models.physics.board import Boost
from chipdb.sims.models.physics.state import (
    BLOCKS_DISCHARGE,
    BOOST_LOCKOUT,
    CURRENT_LIMIT,
    DUTY_LIMIT,
    PASS_THROUGH,
    REGULATING,
    State,
    compilable,
    hold,
    stated_or,
)

_RESTART = 1e-3  # the cell recovers at once without its load, and the output does not
_REFINEMENTS = 4


class Point(NamedTuple):
    regime: int
    off: float
    current: float
    v_out: float
    feedback: float
    """How much less current the converter draws for each volt more."""


@dataclass(slots=True)
class Figures:
    """What a designer asks of one operating point."""

    v_out: float = nan
    duty: float = nan
    input_current: float = nan
    conduction_loss: float = nan
    efficiency: float = nan
    boost_temperature: float = nan
    peak_current: float = nan
    ripple: float = nan
    max_load: float = nan
    trip_load: float = nan


@compilable
def prepare(b: Boost) -> None:
    """Work out the output from its divider, and the voltages at which it starts and stops."""
    if b.v_feedback > 0:
        b.v_out = b.v_feedback * (1 + b.r_top / b.r_bottom)
    rising = b.v_uvlo + (b.v_uvlo_hysteresis if b.uvlo_is_falling else 0.0)
    b.v_uvlo_falling = stated_or(b.v_uvlo_falling, rising - b.v_uvlo_hysteresis)
    b.v_start = max(b.v_start, rising, b.v_uvlo_falling)


@compilable
def wanted(b: Boost, s: State) -> int:
    """Behind an open protector the input is gone, and that is the protector's event."""
    fed = s.latched & BLOCKS_DISCHARGE == 0
    return hold(
        s, BOOST_LOCKOUT, fed and s.v_pack < b.v_uvlo_falling, fed and s.v_pack >= b.v_start
    )


@compilable
def start_timer(s: State) -> float:
    return s.time + (_RESTART if s.latched & BOOST_LOCKOUT else 0.0)


@compilable
def operating_point(b: Boost, voltage: float, resistance: float, load: float) -> Point:
    point = _without_current_limit(b, voltage, resistance, load)
    most = _mean_limit(b, voltage, resistance)
    if point.current <= most or point.regime == PASS_THROUGH:
        return point
    # The switch holds the current. The output sags, and the load with it as a resistor would.
    always, extra = resistance + b.r_inductor + b.r_on_low, b.r_on_high - b.r_on_low
    full, drop, drive = most * b.v_out / load, most * extra + b.v_diode, voltage - most * always
    off = (sqrt(drop * drop + 4 * full * max(drive, 0.0)) - drop) / (2 * full)
    if off < 1:
        return Point(CURRENT_LIMIT, off, most, off * full, 0.0)
    # No switch stands between input and output, so a still heavier load passes the rectifier.
    seen = always + extra + b.v_out / load
    current = (voltage - b.v_diode) / seen
    return Point(CURRENT_LIMIT, 1.0, current, current * b.v_out / load, -1 / seen)


@compilable
def _without_current_limit(b: Boost, voltage: float, resistance: float, load: float) -> Point:
    always, extra = resistance + b.r_inductor + b.r_on_low, b.r_on_high - b.r_on_low
    drive, top = voltage - load * extra, b.v_out + b.v_diode
    square = drive * drive - 4 * top * load * always
    off = (drive + sqrt(square)) / (2 * top) if square > 0 else 0.0
    if off >= 1:
        return Point(PASS_THROUGH, 1.0, load, voltage - b.v_diode - load * (always + extra), 0.0)
    if off >= _least_off(b):
        return Point(REGULATING, off, load / off, b.v_out, load / off / sqrt(square))
    # The loop winds up to its limit. The output sags, and the load with it as a resistor would.
    off = _least_off(b)
    drive = max(voltage - off * b.v_diode, 0.0)
    if load <= 0:
        return Point(DUTY_LIMIT, off, 0.0, drive / off, 0.0)
    seen = always + off * extra + off * off * b.v_out / load
    return Point(DUTY_LIMIT, off, drive / seen, drive / seen * off * b.v_out / load, -1 / seen)


@compilable
def _mean_limit(b: Boost, voltage: float, resistance: float) -> float:
    """The mean inductor current whose peak meets the switch's limit, at the regulated output."""
    limit = mean = b.i_switch_limit
    if limit == inf or not b.inductance * b.f_switch > 0:
        return limit
    always, extra = resistance + b.r_inductor + b.r_on_low, b.r_on_high - b.r_on_low
    for _ in range(_REFINEMENTS):
        rising = max(voltage - mean * always, 0.0)
        duty = max(1 - rising / max(b.v_out + b.v_diode + mean * extra, 1e-9), 0.0)
        swing = rising * duty / (b.inductance * b.f_switch)
        # With a swing above the limit, the current is a triangle that rests at zero.
        mean = limit - swing / 2 if swing < limit else limit * limit / (2 * swing)
    return mean


@compilable
def _least_off(b: Boost) -> float:
    return max(1 - b.duty_max, 1e-3)


@compilable
def _load_at(b: Boost, voltage: float, resistance: float, current: float) -> float:
    """The load that draws `current` through the inductor."""
    always, extra = resistance + b.r_inductor + b.r_on_low, b.r_on_high - b.r_on_low
    return current * min(
        (voltage - current * always) / (b.v_out + b.v_diode + current * extra), 1.0
    )


@compilable
def _largest_current(b: Boost, voltage: float, resistance: float) -> float:
    """The inductor current at which regulation is lost: at either limit, or the power peak."""
    always, extra = resistance + b.r_inductor + b.r_on_low, b.r_on_high - b.r_on_low
    path, top = always + _least_off(b) * extra, b.v_out + b.v_diode
    at_limit = max(voltage - _least_off(b) * top, 0.0) / path if path > 0 else inf
    at_limit = min(at_limit, _mean_limit(b, voltage, resistance))
    if resistance > 0:  # the input sags into the lockout
        at_limit = min(at_limit, max(voltage - b.v_uvlo_falling, 0.0) / resistance)
    square = always * always + always * extra * voltage / top
    return min(at_limit, voltage / (always + sqrt(square))) if square > 0 else at_limit


@compilable
def describe(
    b: Boost, voltage: float, resistance: float, load: float, i_trip: float, out: Figures
) -> None:
    """Fill `out`, but for the temperature's ambient part."""
    point = operating_point(b, voltage, resistance, load)
    duty, current = 1 - point.off, point.current
    switches = current * current * (duty * b.r_on_low + point.off * b.r_on_high)
    taken = (voltage - current * resistance) * (current + b.i_quiescent)
    out.v_out, out.duty, out.input_current = point.v_out, duty, current + b.i_quiescent
    out.conduction_loss = switches + current * (current * b.r_inductor + point.off * b.v_diode)
    out.efficiency = point.v_out * point.off * current / taken if taken > 0 else 0.0
    out.boost_temperature = b.theta_ja * switches

    rising = voltage - current * (resistance + b.r_inductor + b.r_on_low)
    swing = rising * duty / (b.inductance * b.f_switch)
    out.peak_current = current + swing / 2
    if out.peak_current > b.i_switch_limit:
        out.peak_current = max(b.i_switch_limit, current)
    out.ripple = _ripple_charge(point, swing) / (b.c_out * b.f_switch)
    out.ripple += b.esr * out.peak_current if duty > 0 else 0.0

    largest = _largest_current(b, voltage, resistance)
    out.max_load = _load_at(b, voltage, resistance, largest) if largest < inf else inf
    if i_trip <= largest and i_trip < inf:
        out.trip_load = _load_at(b, voltage, resistance, i_trip)
    else:
        out.trip_load = _collapsing_load(b, voltage, resistance, i_trip, out.max_load)


@compilable
def describe_off(out: Figures, ambient: float) -> None:
    """The figures of a converter that is locked out from the start."""
    out.v_out = out.duty = out.input_current = out.conduction_loss = out.efficiency = 0.0
    out.peak_current = out.ripple = out.max_load = 0.0
    out.boost_temperature, out.trip_load = ambient, inf


@compilable
def _ripple_charge(point: Point, swing: float) -> float:
    """What the output capacitor gains in a period of 1 s, while the inductor outruns the load."""
    load = point.off * point.current
    if point.current - swing / 2 >= load:
        return load * (1 - point.off)
    above = point.current + swing / 2 - load
    return above * above * point.off / (2 * swing)


@compilable
def _collapsing_load(
    b: Boost, voltage: float, resistance: float, i_trip: float, max_load: float
) -> float:
    """The load that draws `i_trip` once regulation is lost; infinite if none does."""
    if voltage - i_trip * resistance < b.v_uvlo_falling:
        return inf
    off = 1.0 if i_trip > _mean_limit(b, voltage, resistance) else _least_off(b)
    path = resistance + b.r_inductor + (1 - off) * b.r_on_low + off * b.r_on_high
    spare = (voltage - off * b.v_diode) / i_trip - path
    return max(max_load, off * off * b.v_out / spare) if spare > 0 else inf
