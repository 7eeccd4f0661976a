"""One step in time: as long as the equations allow, and cut short where anything switches."""

from math import inf
from typing import NamedTuple

from chipdb.sims.models.physics import cell, circuit, protector
from chipdb.sims.models.physics.board import Board, Curve
from chipdb.sims.models.physics.state import FOLD_BACK, LATCHES, REGULATING, State, compilable

_HALVINGS = 32
_SLIVER = 1e-9
_CURRENT_CHANGE = 0.01


class _Origin(NamedTuple):
    soc: float
    v_rc: float
    temperature: float
    heat: float
    warmed_for: float
    """How far into the step the temperature and the heat were taken."""


@compilable
def step(board: Board, curve: Curve, s: State, until: float) -> None:
    """Move `s` towards `until`; if a comparator or a limit changes first, to just past that."""
    motion = cell.motion(board.cell, curve, s)
    origin = _Origin(s.soc, s.v_rc, s.protector_temperature, s.protector_heat, 0.0)
    before = _signature(board, s)
    span = _longest_step(board, curve, s, motion)
    if span > (until - s.time) * (1 - _SLIVER):
        span = until - s.time
    if _move(board, curve, s, origin, motion, span) == before:
        s.time = until if span == until - s.time else s.time + span
        return
    same = 0.0
    for _ in range(_HALVINGS):
        middle = (same + span) / 2
        if _move(board, curve, s, origin, motion, middle) == before:
            same = middle
        else:
            span = middle
    # The current may jump at the switch, and what it is afterwards has warmed nothing yet.
    _move(board, curve, s, origin, motion, same)
    origin = _Origin(origin.soc, origin.v_rc, s.protector_temperature, s.protector_heat, same)
    _move(board, curve, s, origin, motion, span)
    s.time = s.calm_since = min(s.time + span, until)
    s.changes += 1


@compilable
def _longest_step(board: Board, curve: Curve, s: State, motion: cell.Motion) -> float:
    span = min(board.use.longest_step, cell.time_to_next_point(curve, s, motion.soc_rate))

    # A transient could cross a threshold and come back within one step, so steps start short.
    quickest = cell.time_constant(board.cell)
    if board.protector.theta_ja > 0 and board.use.thermal_time_constant > 0:
        quickest = min(quickest, board.use.thermal_time_constant)
    span = min(span, max(quickest / 2, s.time - s.calm_since))

    # In these two regimes the current is not linear in the voltage, so it may change only a little.
    if s.regime in (FOLD_BACK, REGULATING):
        drift = abs(motion.soc_rate * cell.slope(curve, s)) + abs(motion.rc_rate)
        rate, current = abs(s.feedback) * drift, max(s.i_charger, s.current)
        span = min(span, _CURRENT_CHANGE * current / rate if rate > 0 else inf)
    return span


@compilable
def _move(
    board: Board, curve: Curve, s: State, origin: _Origin, motion: cell.Motion, span: float
) -> int:
    soc, v_rc = cell.change(motion, span)
    s.soc, s.v_rc = origin.soc + soc, origin.v_rc + v_rc
    circuit.solve(board, curve, s)
    lasting = span - origin.warmed_for
    s.protector_temperature = protector.warmed(
        board.protector, board.use, origin.temperature, origin.heat, s.protector_heat, lasting
    )
    return _signature(board, s)


@compilable
def _signature(board: Board, s: State) -> int:
    """A number that stays the same for as long as the same equations hold."""
    equations = 2 * s.regime + (s.feedback == 0)
    return equations << LATCHES | circuit.wanted(board, s)
