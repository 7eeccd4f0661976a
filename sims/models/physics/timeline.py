"""A whole run: follow the schedule, let the chips switch, step to the next thing that happens."""

from math import inf, isnan
from typing import Any

from chipdb.sims.models.physics import boost, cell, charger, circuit, protector
from chipdb.sims.models.physics.board import Board, Curve, Schedule
from chipdb.sims.models.physics.state import (
    BLOCKS_CHARGE,
    BOOST_LOCKOUT,
    CHARGER_OFF,
    CUTS_LOAD,
    EMPTY,
    LATCHES,
    OVERCHARGE,
    OVERDISCHARGE,
    RUNNING,
    STAIRS,
    STOPPED,
    TERMINATED,
    TIMEOUT,
    UNDERVOLTAGE,
    UNSETTLED,
    State,
    compilable,
    stated_or,
)
from chipdb.sims.models.physics.stepping import step

# Under one row of the schedule, a board that switches more than this is oscillating.
_BURST, _PER_SECOND, _MOST_CHANGES = 200.0, 100.0, 20_000.0

LOGGED = (
    *("time", "v_cell", "current", "drain", "soc", "v_pack", "v_out", "load", "i_charger"),
    *("protector_temperature", "charger_temperature"),
    *("latched", "regime", "stair", "charger_present"),
)
"""The fields of the state that a log holds."""

_ROUNDING = 1e-14  # a pulse exactly as long as the delay must trip


@compilable
def run(
    board: Board, curve: Curve, schedule: Schedule, s: State, figures: boost.Figures, log: Any
) -> None:
    """Leave the results in `s` and `figures`, and as many states as fit in the records `log`."""
    _switch_on(board, curve, schedule, s, figures)
    while True:
        _settle(board, curve, s)
        _note(s, log)
        if s.time >= s.next_row:
            _follow(board, schedule, s)
            continue
        s.ending = _ending(board, curve, s)
        if s.ending != RUNNING:
            if s.cut_at == 0 and s.ever_latched & BOOST_LOCKOUT:
                boost.describe_off(figures, board.use.ambient)
            return
        deadline = s.deadline[_first_timer(s)] if s.timing else inf
        step(board, curve, s, min(deadline, s.next_row, s.next_stair, board.use.timeout))
        _note(s, log)


@compilable
def _switch_on(
    board: Board, curve: Curve, schedule: Schedule, s: State, figures: boost.Figures
) -> None:
    """The cell has rested, so the protector has long seen its voltage; but not so in a trace."""
    p = board.protector
    protector.prepare(p)
    charger.prepare(board.charger, board.use)
    boost.prepare(board.boost)
    s.soc, s.protector_temperature = board.cell.soc, board.use.ambient
    s.latched = charger.UNPOWERED
    _follow(board, schedule, s)
    rested = cell.open_circuit_voltage(curve, s)
    if isnan(s.v_recorded):
        s.latched |= OVERCHARGE if rested > p.v_overcharge else 0
        s.latched |= OVERDISCHARGE if rested < p.v_overdischarge else 0
    if board.boost.v_out > 0:
        s.latched |= BOOST_LOCKOUT if rested < board.boost.v_start else 0
        protector.drive_gates(p, rested)
        i_trip = min(p.i_overcurrent, p.i_overcurrent2, p.i_short)
        load = stated_or(schedule.load[0], board.use.load)
        boost.describe(board.boost, rested, board.cell.resistance + p.r_on, load, i_trip, figures)
        figures.boost_temperature += board.use.ambient


@compilable
def _follow(board: Board, schedule: Schedule, s: State) -> None:
    use, last = board.use, len(schedule.time) - 1
    while s.row < last and schedule.time[s.row + 1] <= s.time:
        s.row += 1
    s.next_row = schedule.time[s.row + 1] if s.row < last else inf
    s.load = stated_or(schedule.load[s.row], use.load)
    if s.time < use.inrush_time:
        s.load, s.next_row = use.inrush, min(s.next_row, use.inrush_time)
    s.v_supply = stated_or(schedule.v_supply[s.row], use.v_supply)
    s.enabled = stated_or(schedule.enable[s.row], use.enable) > 0.5
    temperature = stated_or(board.cell.temperature, use.ambient)
    s.thermistor = charger.thermistor_share(
        board.ntc, stated_or(schedule.temperature[s.row], temperature)
    )
    s.v_recorded = schedule.voltage[s.row]
    s.calm_since, s.row_since, s.changes = s.time, s.time, 0


@compilable
def _settle(board: Board, curve: Curve, s: State) -> None:
    """Flip the latches that are due, one at a time, since each flip changes what the rest see."""
    while not _oscillating(s):
        charger.soft_start(board.charger, s)
        circuit.solve(board, curve, s)
        _run_timers(board, s)
        first = _first_timer(s)
        if not s.timing or s.deadline[first] > s.time * (1 + _ROUNDING):
            break
        s.latched ^= 1 << first
        s.timing ^= 1 << first
        s.calm_since = s.time
        s.changes += 1
    s.ever_latched |= s.latched
    if s.latched & (TERMINATED | OVERCHARGE) and s.full_at == inf:
        s.full_at, s.full_by = s.time, s.latched
    if s.latched & CUTS_LOAD:
        s.cut_at = min(s.cut_at, s.time)


@compilable
def _oscillating(s: State) -> bool:
    return s.changes > min(_BURST + _PER_SECOND * (s.time - s.row_since), _MOST_CHANGES)


@compilable
def _run_timers(board: Board, s: State) -> None:
    """A timer runs while its comparator disagrees with its latch, and starts afresh each time."""
    asking = circuit.wanted(board, s) ^ s.latched
    fresh, s.timing = asking & ~s.timing, asking
    for bit in range(LATCHES if fresh else 0):
        latch = 1 << bit
        if fresh & latch and latch < UNDERVOLTAGE:
            s.deadline[bit] = protector.start_timer(board.protector, s, latch)
        elif fresh & latch == BOOST_LOCKOUT:
            s.deadline[bit] = boost.start_timer(s)
        elif fresh & latch:
            s.deadline[bit] = charger.start_timer(board.charger, s, latch)


@compilable
def _first_timer(s: State) -> int:
    first, earliest = 0, inf
    for bit in range(LATCHES if s.timing else 0):
        if s.timing & 1 << bit and s.deadline[bit] < earliest:
            first, earliest = bit, s.deadline[bit]
    return first


@compilable
def _ending(board: Board, curve: Curve, s: State) -> int:
    use = board.use
    stops = BLOCKS_CHARGE | CHARGER_OFF if use.charging else CUTS_LOAD
    if _oscillating(s):
        return UNSETTLED
    if s.latched & stops and s.next_row == inf and not use.run_on:
        return STOPPED
    starting = s.stair < STAIRS and not s.latched & CHARGER_OFF
    outflow = s.current if use.charging else s.current + s.drain
    if s.soc <= curve.soc[0] and outflow > 0 and not starting:
        return EMPTY
    return TIMEOUT if s.time >= use.timeout else RUNNING


@compilable
def _note(s: State, log: Any) -> None:
    s.peak_voltage = max(s.peak_voltage, s.v_cell)
    s.peak_protector_temperature = max(s.peak_protector_temperature, s.protector_temperature)
    s.peak_charger_temperature = max(s.peak_charger_temperature, s.charger_temperature)
    if s.logged < len(log):
        row = log[s.logged]
        row["time"], row["v_cell"], row["current"] = s.time, s.v_cell, s.current
        row["drain"], row["soc"], row["v_pack"], row["v_out"] = s.drain, s.soc, s.v_pack, s.v_out
        row["load"], row["i_charger"] = s.load, s.i_charger
        row["protector_temperature"] = s.protector_temperature
        row["charger_temperature"] = s.charger_temperature
        row["latched"], row["regime"], row["stair"] = s.latched, s.regime, s.stair
        row["charger_present"] = s.charger_present
    s.logged += 1
