"""The cell: an open-circuit voltage, a series resistance and one RC pair."""

from math import expm1, inf, sqrt
from typing import NamedTuple

from chipdb.sims.models.physics.board import Cell, Curve
from chipdb.sims.models.physics.state import State, compilable

_PAST_THE_POINT = 1e-9
_LARGEST_EXPONENT = 50.0


class Motion(NamedTuple):
    """d/dt (soc, v_rc) at the start of a step, and its Jacobian [[a, b], [c, d]]."""

    soc_rate: float
    rc_rate: float
    a: float
    b: float
    c: float
    d: float


@compilable
def slope(curve: Curve, state: State) -> float:
    n = state.segment
    return (curve.voltage[n + 1] - curve.voltage[n]) / (curve.soc[n + 1] - curve.soc[n])


@compilable
def open_circuit_voltage(curve: Curve, state: State) -> float:
    """The first and the last segment run on past the ends of the curve."""
    while state.segment + 2 < len(curve.soc) and state.soc >= curve.soc[state.segment + 1]:
        state.segment += 1
    while state.segment > 0 and state.soc < curve.soc[state.segment]:
        state.segment -= 1
    beyond = state.soc - curve.soc[state.segment]
    return curve.voltage[state.segment] + slope(curve, state) * beyond


@compilable
def time_constant(cell: Cell) -> float:
    return cell.r1 * cell.c1 if cell.r1 > 0 else inf


@compilable
def motion(cell: Cell, curve: Curve, state: State) -> Motion:
    inflow = -(state.current + state.drain)
    per_soc = state.feedback * slope(curve, state)
    decay = 1 / time_constant(cell)
    elastance = decay * cell.r1
    return Motion(
        inflow / cell.capacity,
        inflow * elastance - state.v_rc * decay,
        per_soc / cell.capacity,
        state.feedback / cell.capacity,
        per_soc * elastance,
        state.feedback * elastance - decay,
    )


@compilable
def time_to_next_point(curve: Curve, state: State, soc_rate: float) -> float:
    """How long the present segment of the curve lasts, at the present rate."""
    if soc_rate > 0 and state.segment + 2 < len(curve.soc):
        return (curve.soc[state.segment + 1] - state.soc + _PAST_THE_POINT) / soc_rate
    if soc_rate < 0 and state.soc >= curve.soc[0]:
        return (curve.soc[state.segment] - state.soc - _PAST_THE_POINT) / soc_rate
    return inf


@compilable
def change(m: Motion, span: float) -> tuple[float, float]:
    """What soc and v_rc gain in `span`: ∫ exp(J·t) dt times the rates, by Sylvester's formula.

    This is exact at constant current and at constant voltage, however stiff the cell. The
    eigenvalues are real, since b·c ≥ 0 on a curve that never falls.
    """
    mean = (m.a + m.d) / 2
    spread = sqrt((m.a - m.d) * (m.a - m.d) / 4 + m.b * m.c)
    fast = mean + spread if mean > 0 else mean - spread
    slow = (m.a * m.d - m.b * m.c) / fast if fast != 0 else 0.0  # mean ± spread would cancel
    base = _integral(slow, span)
    step = (_integral(fast, span) - base) / (fast - slow) if fast != slow else span * span / 2
    return (
        base * m.soc_rate + step * ((m.a - slow) * m.soc_rate + m.b * m.rc_rate),
        base * m.rc_rate + step * (m.c * m.soc_rate + (m.d - slow) * m.rc_rate),
    )


@compilable
def _integral(rate: float, span: float) -> float:
    return expm1(min(rate * span, _LARGEST_EXPONENT)) / rate if rate != 0 else span
