"""The operating point: charger and load on one side of the protector, the cell on the other."""

from chipdb.sims.models.physics import boost, cell, charger, protector
from chipdb.sims.models.physics.board import Board, Curve
from chipdb.sims.models.physics.state import (
    BLOCKS_CHARGE,
    BLOCKS_DISCHARGE,
    BOOST_LOCKOUT,
    CHARGER_OFF,
    IDLE,
    State,
    compilable,
    stated_or,
)


@compilable
def solve(board: Board, curve: Curve, s: State) -> None:
    """Work out the currents and voltages from the cell's charge and the latches."""
    p = board.protector
    charger_on = s.latched & CHARGER_OFF == 0
    may_charge, may_discharge = s.latched & BLOCKS_CHARGE == 0, s.latched & BLOCKS_DISCHARGE == 0
    s.charger_present = charger_on or s.load < 0  # a recorded trace has only the sign to go by
    s.drain = protector.drain(p, s)
    if may_discharge:
        s.drain += charger.drain(board.charger, s) + board.boost.i_quiescent

    inner = stated_or(s.v_recorded, cell.open_circuit_voltage(curve, s)) + s.v_rc
    inner -= s.drain * board.cell.resistance
    protector.drive_gates(p, inner)
    resistance = board.cell.resistance + p.r_on
    # With one FET open, current the other way still passes, through that FET's body diode.
    diode = 0.0 if may_charge == may_discharge else p.v_diode if may_charge else -p.v_diode

    s.regime, s.i_charger, s.feedback, s.current = IDLE, 0.0, 0.0, s.load
    if charger_on:
        charger.drive(board, s, inner + diode - s.load * resistance, resistance)
        s.current -= s.i_charger
    elif s.latched & BOOST_LOCKOUT:
        s.current, s.v_out = 0.0, 0.0
    elif board.boost.v_out > 0 and may_discharge:
        point = boost.operating_point(board.boost, inner + diode, resistance, s.load)
        s.regime, s.current, s.feedback = point.regime, point.current, point.feedback
        s.v_out = point.v_out
    s.v_pack = inner + diode - s.current * resistance

    passes = (s.current > 0 and may_discharge) or (s.current < 0 and may_charge)
    if not passes and not (may_charge and may_discharge):
        s.v_pack = 0.0 if s.current > 0 else inner
        s.current, s.feedback, s.v_out = 0.0, 0.0, 0.0
        if charger_on:
            charger.feed_load_alone(board, s)

    s.v_cell = inner - s.current * board.cell.resistance
    s.protector_heat = s.current * (s.current * p.r_on - diode)
    s.charger_temperature = charger.temperature(board, s)


@compilable
def wanted(board: Board, s: State) -> int:
    converters = charger.wanted(board, s) | boost.wanted(board.boost, s)
    return protector.wanted(board.protector, s) | converters
