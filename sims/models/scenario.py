"""A scenario: parts, a cell and settings, ready to run for one board or for millions."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from chipdb.core.errors import NotFoundError, did_you_mean
from chipdb.sims.assumptions import Assumption
from chipdb.sims.models.arrays import Floats, Records, empty_log, repeated
from chipdb.sims.models.inputs import Input
from chipdb.sims.models.outcomes import Outcome, read_outcomes
from chipdb.sims.models.physics.board import (
    Board,
    Boost,
    Cell,
    Charger,
    Curve,
    Protector,
    Schedule,
    Thermistor,
    Use,
)
from chipdb.sims.models.ratings import Junction

_BLOCK = 2048


@dataclass(frozen=True, slots=True, kw_only=True)
class Scenario:
    kind: str
    parts: Mapping[str, str]
    inputs: tuple[Input, ...]
    outcomes: tuple[Outcome, ...]
    assumptions: tuple[Assumption, ...]
    """Defaults taken, effects left out, and values that are inherited or in doubt."""
    broken: tuple[Assumption, ...]
    """Those of the assumptions that tell of a rating which the settings break."""
    junctions: tuple[Junction, ...]
    fixed: Mapping[str, float]
    """Fields of the board that no study varies, such as the chips' traits."""
    curve: Curve
    schedule: Schedule
    status_pins: tuple[str, ...] = ()
    start: float = 0.0
    """The time of a trace's first row."""

    @property
    def filled(self) -> dict[str, float]:
        """The nominal value of each field of the board that an input fills."""
        return {target: i.value for i in self.inputs for target in i.targets}

    def board(self) -> Board:
        """A fresh board with every input at its nominal value."""
        board = Board(Use(), Cell(), Thermistor(), Protector(), Charger(), Boost())
        for target, value in (self.filled | dict(self.fixed)).items():
            record, field = target.split(".")
            setattr(getattr(board, record), field, value)
        return board

    def evaluate(self, values: Mapping[str, Floats]) -> dict[str, Floats]:
        """The outcomes of one board for each element of the arrays, which are in coherent SI.

        An input that is left out keeps its nominal value. A NaN input gives NaN outcomes.
        """
        from chipdb.sims.models.compiled import run_boards

        targets = {i.name: i.targets for i in self.inputs}
        for name in values.keys() - targets.keys():
            raise NotFoundError(f"{name} is no input of this run.{did_you_mean(name, targets)}")
        count = max((np.size(array) for array in values.values()), default=1)
        columns = {
            t: np.broadcast_to(values[name], count) for name in values for t in targets[name]
        }
        results = {outcome.name: np.empty(count) for outcome in self.outcomes}
        nominal = self.board()
        templates = [repeated(record, min(count, _BLOCK)) for record in nominal]
        for start in range(0, count, _BLOCK):
            block = slice(start, min(start + _BLOCK, count))
            boards = [_copy(template[: block.stop - start]) for template in templates]
            valid = _fill(boards, {target: array[block] for target, array in columns.items()})
            finish = run_boards(boards, self.curve, self.schedule, empty_log(0))
            for name, array in read_outcomes(self.kind, self.outcomes, finish).items():
                results[name][block] = np.where(valid, array, np.nan)
        return results


def _copy(records: Records) -> Records:
    return records.view(np.uint8).copy().view(records.dtype)  # field by field is far slower


def _fill(boards: list[Records], columns: Mapping[str, Floats]) -> Any:
    """Which boards have all their inputs. The physics would take a NaN for "not stated"."""
    valid = np.ones(len(boards[0]), bool)
    for target, array in columns.items():
        record, field = target.split(".")
        known = ~np.isnan(array)
        np.copyto(boards[Board._fields.index(record)][field], array, "unsafe", where=known)
        valid &= known
    return valid
