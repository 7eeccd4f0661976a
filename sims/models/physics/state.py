"""What changes during a run."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf, isnan, nan
from typing import Any, TypeVar

_Function = TypeVar("_Function", bound=Callable[..., Any])
COMPILABLE: list[Callable[..., Any]] = []


def compilable(function: _Function) -> _Function:
    """Mark a function for `models.compiled`, without importing Numba for a single run."""
    COMPILABLE.append(function)
    return function


# Everything that a chip remembers is one bit of `State.latched`.
LATCHES = 18
(
    OVERCURRENT,
    OVERCURRENT2,
    SHORT,
    OVERCHARGE,
    OVERDISCHARGE,
    CHARGE_OVERCURRENT,
    ABNORMAL_CHARGE,
    OVERTEMPERATURE,
    ZERO_VOLT,
    UNDERVOLTAGE,
    OVERVOLTAGE,
    LOW_HEADROOM,
    DISABLED,
    REVERSED,
    CELL_TEMPERATURE,
    TRICKLE,
    TERMINATED,
    BOOST_LOCKOUT,
) = (1 << bit for bit in range(LATCHES))

OVERLOADED = OVERCURRENT | OVERCURRENT2 | SHORT
BLOCKS_DISCHARGE = OVERLOADED | OVERDISCHARGE | OVERTEMPERATURE
BLOCKS_CHARGE = OVERCHARGE | CHARGE_OVERCURRENT | ABNORMAL_CHARGE | OVERTEMPERATURE | ZERO_VOLT
SHUT_DOWN = UNDERVOLTAGE | OVERVOLTAGE | LOW_HEADROOM | DISABLED | REVERSED
CHARGER_OFF = SHUT_DOWN | CELL_TEMPERATURE | TERMINATED
CUTS_LOAD = BLOCKS_DISCHARGE | BOOST_LOCKOUT

# Which limit sets the current just now.
IDLE, SET_CURRENT, FLOAT, FOLD_BACK, DROPOUT = range(5)
REGULATING, PASS_THROUGH, DUTY_LIMIT, CURRENT_LIMIT = range(5, 9)

# Why a run ended.
RUNNING, STOPPED, EMPTY, TIMEOUT, UNSETTLED = range(5)

STAIRS = 8
"""Soft start is a staircase that carries the charge of the straight ramp."""


@dataclass(slots=True)
class State:
    # What is integrated.
    time: float = 0.0
    soc: float = 0.0
    v_rc: float = 0.0
    protector_temperature: float = 0.0

    # What the chips remember.
    latched: int = 0
    timing: int = 0
    """The latches whose comparator asks for a change, which comes at their `deadline`."""
    deadline: list[float] = field(default_factory=lambda: [inf] * LATCHES)
    overcurrent_since: float = 0.0
    stair: int = STAIRS
    next_stair: float = inf

    # What the schedule imposes.
    row: int = 0
    row_since: float = 0.0
    next_row: float = 0.0
    load: float = 0.0
    v_supply: float = 0.0
    enabled: bool = True
    thermistor: float = nan
    v_recorded: float = nan

    # The operating point, which follows from the above.
    segment: int = 0
    regime: int = IDLE
    current: float = 0.0
    """Through the protector."""
    drain: float = 0.0
    """What the chips themselves take from the cell."""
    feedback: float = 0.0
    """How much more current flows into the cell for each volt that it gains."""
    i_charger: float = 0.0
    charger_present: bool = False
    v_cell: float = 0.0
    v_pack: float = 0.0
    v_out: float = 0.0
    protector_heat: float = 0.0
    charger_temperature: float = 0.0

    # The stepping's own notes, and the results.
    calm_since: float = 0.0
    changes: int = 0
    logged: int = 0
    ending: int = RUNNING
    ever_latched: int = 0
    full_at: float = inf
    full_by: int = 0
    cut_at: float = inf
    peak_voltage: float = -inf
    peak_protector_temperature: float = -inf
    peak_charger_temperature: float = -inf


@compilable
def hold(state: State, latch: int, trips: bool, releases: bool) -> int:
    """`latch` if it is to be set, else 0: a comparator with hysteresis."""
    if state.latched & latch:
        return 0 if releases else latch
    return latch if trips else 0


@compilable
def stated_or(value: float, otherwise: float) -> float:
    return otherwise if isnan(value) else value
