"""One run with its whole log, for events and waveforms."""

from dataclasses import replace
from math import inf

from chipdb.sims.models.arrays import Records, empty_log, repeated
from chipdb.sims.models.outcomes import Finish
from chipdb.sims.models.physics import timeline
from chipdb.sims.models.physics.boost import Figures
from chipdb.sims.models.physics.state import State
from chipdb.sims.models.scenario import Scenario

_WAVEFORM_STEPS = 400
_WORTH_COMPILING = 20_000
"""Rows of a trace or a curve. For fewer, plain Python is done before Numba has loaded."""


def run_logged(scenario: Scenario) -> tuple[Finish, Records]:
    """A first run finds the length, so that the second can take steps short enough to plot."""
    finish, _ = _run(scenario, 0)
    length, rows = float(finish.state["time"][0]), int(finish.state["logged"][0])
    longest = length / _WAVEFORM_STEPS or inf
    scenario = replace(scenario, fixed={**scenario.fixed, "use.longest_step": longest})
    rows += 4 * _WAVEFORM_STEPS
    while True:
        finish, log = _run(scenario, rows)
        if (rows := int(finish.state["logged"][0])) <= len(log):
            return finish, log[:rows]


def _run(scenario: Scenario, rows: int) -> tuple[Finish, Records]:
    board, log = scenario.board(), empty_log(rows)
    if len(scenario.schedule.time) + len(scenario.curve.soc) >= _WORTH_COMPILING:
        from chipdb.sims.models.compiled import run_boards

        boards = [repeated(record, 1) for record in board]
        return run_boards(boards, scenario.curve, scenario.schedule, log), log
    state, figures = State(), Figures()
    timeline.run(board, scenario.curve, scenario.schedule, state, figures, log)
    return Finish._make(repeated(record, 1) for record in (*board, state, figures)), log
