"""The physics, compiled by Numba for many boards at a time."""

import hashlib
from collections.abc import Callable, Sequence
from importlib.resources import files
from typing import Any

import numpy as np
from numba.extending import register_jitable

from chipdb.sims.jit import cached
from chipdb.sims.models.arrays import Records, repeated
from chipdb.sims.models.outcomes import Finish
from chipdb.sims.models.physics.board import Board, Curve, Schedule
from chipdb.sims.models.physics.boost import Figures
from chipdb.sims.models.physics.state import COMPILABLE, State
from chipdb.sims.models.physics.timeline import run

# Nothing in the physics allocates, so reference counting (_nrt) would only cost time.
for _function in COMPILABLE:
    register_jitable(error_model="numpy", no_cfunc_wrapper=True, _nrt=False)(_function)


def _compile() -> Callable[..., Any]:
    """Numba's cache watches this file alone, and closures; so the physics' hash goes in one."""
    sources = sorted(files("chipdb.sims.models.physics").iterdir(), key=lambda file: file.name)
    text = b"".join(file.read_bytes() for file in sources if file.name.endswith(".py"))
    version = int.from_bytes(hashlib.sha256(text).digest()[:7])

    def run_each(
        boards: Any, curve: Any, schedule: Any, states: Any, figures: Any, log: Any
    ) -> int:
        use, cell, ntc, protector, charger, boost = boards
        for n in range(len(states)):
            board = Board(use[n], cell[n], ntc[n], protector[n], charger[n], boost[n])
            run(board, curve, schedule, states[n], figures[n], log)
        return version

    return cached(run_each, nogil=True, _nrt=False)


_run_each = _compile()


def run_boards(boards: Sequence[Records], curve: Curve, schedule: Schedule, log: Records) -> Finish:
    """`boards` has an array for each field of `Board`. They are changed as the chips prepare."""
    count = len(boards[0])
    states, figures = repeated(State(), count), repeated(Figures(), count)
    _run_each(tuple(boards), _as_arrays(curve), _as_arrays(schedule), states, figures, log)
    return Finish._make((*boards, states, figures))


def _as_arrays(table: Any) -> Any:
    return table._make(np.array(column, np.float64) for column in table)
