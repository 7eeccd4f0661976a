"""Expressions over one case, as code for the kernel."""

import hashlib
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chipdb.expressions import Interval, Name, Node
from chipdb.expressions.evaluation import ARITHMETIC
from chipdb.expressions.intervals import ZERO, UndefinedError
from chipdb.expressions.tree import Call
from chipdb.sims.models.scenario import Scenario
from chipdb.sims.sampling import kernel
from chipdb.sims.sampling.kernel import Floats
from chipdb.sims.study.cases import Case, Sampling
from chipdb.sims.study.definition import Distribution

Tally = NDArray[np.int64]
"""For each output: the boards that fail it, and those among them that were NaN."""
_Code = NDArray[Any]

# No power of two, or the rows would compete for the same few cache sets.
_WIDTH, _WIDTH_WITH_PYTHON = 328, 2056
_OPERATIONS = {
    ">": kernel.ABOVE,
    ">=": kernel.AT_LEAST,
    "and": kernel.MINIMUM,
    "or": kernel.MAXIMUM,
    "+": kernel.ADD,
    "-": kernel.SUBTRACT,
    "*": kernel.MULTIPLY,
    "/": kernel.DIVIDE,
    "^": kernel.POWER,
    "min": kernel.MINIMUM,
    "max": kernel.MAXIMUM,
    "abs": kernel.ABS,
    "sqrt": kernel.SQRT,
    "exp": kernel.EXP,
    "log": kernel.LOG,
}
_SHAPES = {
    Distribution.TRUNCATED: (kernel.NORMAL, NormalDist().cdf(-3)),
    Distribution.NORMAL: (kernel.NORMAL, 0.0),
    Distribution.UNIFORM: (kernel.UNIFORM, 0.0),
    Distribution.TRIANGULAR: (kernel.TRIANGULAR, 0.0),
}


@dataclass(frozen=True, slots=True)
class _Simulate:
    """A step that the kernel leaves to a scenario: the rows of its inputs and of its outcomes."""

    scenario: Scenario
    inputs: Mapping[str, int]
    outcomes: Mapping[str, int]


@dataclass(frozen=True, slots=True)
class Program:
    """Board number n has the same values whoever computes it, in whichever block."""

    seed: int
    streams: Mapping[str, int]
    """The independent random streams by name, each with its row."""
    steps: tuple[_Code | _Simulate, ...]
    constants: Floats
    outputs: tuple[int, ...]

    def count(self, first: int, boards: int) -> Tally:
        """For a program whose outputs are conditions."""
        counting = _code((kernel.COUNT, index, row) for index, row in enumerate(self.outputs))
        tally = np.zeros((len(self.outputs), 2), np.int64)
        draws = _draws(self.seed, self.streams, "")
        if isinstance(body := self.steps[0], np.ndarray) and len(self.steps) == 1:
            code = np.concatenate([draws, body, counting])
            kernel.execute(code, self._rows(_WIDTH), tally, first, boards)
            return tally
        for start, size in blocks(boards, _WIDTH_WITH_PYTHON):
            _run((draws, *self.steps, counting), self._rows(size), tally, first + start)
        return tally

    def draw(self, first: int, boards: int, salt: str = "") -> Floats:
        return draw(self.seed, list(self.streams), first, boards, salt)

    def evaluate(self, tails: Floats) -> Floats:
        """The outputs of the boards that have these random numbers, one row for each stream."""
        results = np.empty((len(self.outputs), tails.shape[1]))
        rows = self._rows(min(_WIDTH_WITH_PYTHON, tails.shape[1]))
        for start, size in blocks(tails.shape[1], _WIDTH_WITH_PYTHON):
            rows = rows if size == rows.shape[1] else self._rows(size)
            rows[list(self.streams.values())] = tails[:, start : start + size]
            _run(self.steps, rows)
            results[:, start : start + size] = rows[list(self.outputs)]
        return results

    def _rows(self, width: int) -> Floats:
        return np.repeat(self.constants[:, None], width, axis=1)


def blocks(total: int, size: int) -> Iterator[tuple[int, int]]:
    """The start and the size of each."""
    return ((start, min(size, total - start)) for start in range(0, total, size))


def draw(seed: int, streams: Sequence[str], first: int, boards: int, salt: str = "") -> Floats:
    """Signed tail probabilities, a row for each stream. Another `salt` gives other boards."""
    rows = np.empty((len(streams), boards))
    _run([_draws(seed, {name: row for row, name in enumerate(streams)}, salt)], rows, first=first)
    return rows


def _draws(seed: int, streams: Mapping[str, int], salt: str) -> _Code:
    """A stream's key comes of its name alone, so other inputs and candidates do not disturb it."""
    digests = (hashlib.sha256(f"{seed}/{salt}/{name}".encode()).digest() for name in streams)
    keys = (int.from_bytes(digest[:8]) for digest in digests)
    return _code((kernel.DRAW, row, key) for row, key in zip(streams.values(), keys, strict=True))


def _code(instructions: Iterable[tuple[float, ...]]) -> _Code:
    length = len(kernel.INSTRUCTION.names or ())
    return np.array([(*i, *[0] * length)[:length] for i in instructions], kernel.INSTRUCTION)


def _run(
    steps: Iterable[_Code | _Simulate], rows: Floats, tally: Tally | None = None, first: int = 0
) -> None:
    tally = np.zeros((0, 2), np.int64) if tally is None else tally
    for step in steps:
        if isinstance(step, _Simulate):
            results = step.scenario.evaluate({name: rows[i] for name, i in step.inputs.items()})
            for name, row in step.outcomes.items():
                rows[row] = results[name]
        else:
            kernel.execute(step, rows, tally, first, rows.shape[1])


def compile_program(
    case: Case, sampling: Sampling, outputs: Sequence[Node], *, and_all: bool = False
) -> Program:
    """With `and_all`, the outputs are conditions, and one more says whether all of them hold."""
    builder = _Builder(case, sampling)
    rows = [builder.row(node) for node in outputs]
    if and_all:
        together = rows[0]
        for row in rows[1:]:
            together = builder.apply("and", together, row)
        rows.append(together)
    steps = (*builder.steps, _code(builder.pending))
    return Program(sampling.seed, builder.streams, steps, np.array(builder.constants), tuple(rows))


class _Builder:
    def __init__(self, case: Case, sampling: Sampling) -> None:
        self.case, self.sampling = case, sampling
        self.constants: list[float] = []
        self.streams: dict[str, int] = {}
        self.steps: list[_Code | _Simulate] = []
        self.pending: list[tuple[float, ...]] = []
        self.known: dict[Node, int] = {}
        self.exact: dict[int, Interval] = {}

    def row(self, node: Node) -> int:
        if node not in self.known:
            if isinstance(node, Call):
                self.known[node] = self.apply(node.operator, *map(self.row, node.operands))
            elif not isinstance(node, Name):
                self.known[node] = self.constant(Interval.point(node.value))
            elif node in self.case.inputs:
                self.known[node] = self.stopped(node, self.input(node))
            else:
                self.simulate(node.role or "")
        return self.known[node]

    def new_row(self, value: float = 0.0) -> int:
        self.constants.append(value)
        return len(self.constants) - 1

    def constant(self, value: Interval) -> int:
        row = self.new_row(float(value.middle))
        self.exact[row] = value
        return row

    def emit(self, operation: int, left: int, right: int = 0, *numbers: float) -> int:
        target = self.new_row()
        self.pending.append((operation, target, left, right, *numbers))
        return target

    def apply(self, operator: str, *rows: int) -> int:
        """What does not vary is worked out in decimals, so a tie falls as in the worst case."""
        if operator in ARITHMETIC and all(row in self.exact for row in rows):
            try:
                return self.constant(ARITHMETIC[operator](*(self.exact[row] for row in rows)))
            except UndefinedError:
                return self.new_row(math.nan)
        if operator == "neg":
            return self.emit(kernel.SUBTRACT, self.constant(ZERO), *rows)
        if operator == "^" and self.exact.get(rows[1]) == Interval.point(2):
            return self.emit(kernel.MULTIPLY, rows[0], rows[0])
        return self.emit(_OPERATIONS[operator], *rows)

    def input(self, name: Name) -> int:
        found = self.case.inputs[name]
        if not found.varies:
            return self.constant(found.drawn)
        operation, cut = _SHAPES[found.distribution or self.sampling.distribution]
        limits = map(float, (found.drawn.low, found.centre, found.drawn.high))
        return self.emit(operation, self.tail(str(name)), 0, *limits, cut)

    def stopped(self, name: Name, row: int) -> int:
        stop = self.case.releases.get(name)
        if stop is None or stop.operands[1] not in self.case.inputs:
            return row
        return self.apply(stop.operator, row, self.row(stop.operands[1]))

    def tail(self, name: str) -> int:
        weights = self.sampling.mixing.get(name, {name: 1.0})
        if weights == {name: 1.0}:
            return self.stream(name)
        total = self.constant(ZERO)
        for stream, weight in weights.items():
            scaled = self.emit(kernel.NORMAL, self.stream(stream), 0, -3 * weight, 0, 3 * weight)
            total = self.emit(kernel.ADD, total, scaled)
        return self.emit(kernel.TAIL, total)

    def stream(self, name: str) -> int:
        if name not in self.streams:
            self.streams[name] = self.new_row()
        return self.streams[name]

    def simulate(self, label: str) -> None:
        simulation = self.case.simulations[label]
        inputs = {slot: self.row(name) for slot, name in simulation.feeds.items()}
        outcomes = {outcome.name: self.new_row() for outcome in simulation.scenario.outcomes}
        self.known |= {Name(key, label): row for key, row in outcomes.items()}
        self.steps += [_code(self.pending), _Simulate(simulation.scenario, inputs, outcomes)]
        self.pending = []
