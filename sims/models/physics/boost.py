"""The synchronous boost converter, averaged over a switching period in continuous conduction.

With `off` for 1 - duty, the inductor's volt-seconds balance as

    voltage - I·(resistance + r_inductor + duty·r_on_low + off·r_on_high) = off·v_out

and the load takes off·I. `voltage` and `resistance` are those of the cell and its protector.
"""

from dataclasses import dataclass
from math import inf, nan, sqrt
from typing import NamedTuple

from chipdb.sims.models.physics.board import Boost
from chipdb.sims.models.physics.state import DUTY_LIMIT, PASS_THROUGH, REGULATING, compilable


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
def operating_point(b: Boost, voltage: float, resistance: float, load: float) -> Point:
    always, extra = resistance + b.r_inductor + b.r_on_low, b.r_on_high - b.r_on_low
    drive = voltage - load * extra
    square = drive * drive - 4 * b.v_out * load * always
    off = (drive + sqrt(square)) / (2 * b.v_out) if square > 0 else 0.0
    if off >= 1:
        return Point(PASS_THROUGH, 1.0, load, voltage - load * (always + extra), 0.0)
    if off >= _least_off(b):
        return Point(REGULATING, off, load / off, b.v_out, load / off / sqrt(square))
    # The loop winds up to its limit. The output sags, and the load with it as a resistor would.
    off = _least_off(b)
    if load <= 0:
        return Point(DUTY_LIMIT, off, 0.0, voltage / off, 0.0)
    seen = always + off * extra + off * off * b.v_out / load
    return Point(DUTY_LIMIT, off, voltage / seen, voltage / seen * off * b.v_out / load, -1 / seen)


@compilable
def _least_off(b: Boost) -> float:
    return max(1 - b.duty_max, 1e-3)


@compilable
def _load_at(b: Boost, voltage: float, resistance: float, current: float) -> float:
    """The load that draws `current` through the inductor."""
    always, extra = resistance + b.r_inductor + b.r_on_low, b.r_on_high - b.r_on_low
    return current * min((voltage - current * always) / (b.v_out + current * extra), 1.0)


@compilable
def _largest_current(b: Boost, voltage: float, resistance: float) -> float:
    """The inductor current at which regulation is lost: at the duty limit or the power peak."""
    always, extra = resistance + b.r_inductor + b.r_on_low, b.r_on_high - b.r_on_low
    path = always + _least_off(b) * extra
    at_limit = max(voltage - _least_off(b) * b.v_out, 0.0) / path if path > 0 else inf
    square = always * always + always * extra * voltage / b.v_out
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
    out.conduction_loss = switches + current * current * b.r_inductor
    out.efficiency = point.v_out * point.off * current / taken if taken > 0 else 0.0
    out.boost_temperature = b.theta_ja * switches

    rising = voltage - current * (resistance + b.r_inductor + b.r_on_low)
    swing = rising * duty / (b.inductance * b.f_switch)
    out.peak_current = current + swing / 2
    out.ripple = _ripple_charge(point, swing) / (b.c_out * b.f_switch)
    out.ripple += b.esr * out.peak_current if duty > 0 else 0.0

    largest = _largest_current(b, voltage, resistance)
    out.max_load = _load_at(b, voltage, resistance, largest) if largest < inf else inf
    if i_trip <= largest and i_trip < inf:
        out.trip_load = _load_at(b, voltage, resistance, i_trip)
    else:
        out.trip_load = _collapsing_load(b, voltage, resistance, i_trip, out.max_load)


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
    off = _least_off(b)
    path = resistance + b.r_inductor + (1 - off) * b.r_on_low + off * b.r_on_high
    spare = voltage / i_trip - path
    return max(max_load, off * off * b.v_out / spare) if spare > 0 else inf
