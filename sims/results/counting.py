"""Running a plan: count the boards of every case in blocks, then assess each case."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from chipdb.sims.results.findings import Candidate, Effort, assess, boards_for, ranked
from chipdb.sims.sampling.program import Tally, blocks, compile_program
from chipdb.sims.sampling.workers import Workers
from chipdb.sims.study.definition import Distribution
from chipdb.sims.study.plan import Plan

Progress = Callable[[int, int], None]
_Block = tuple[int, Distribution, int]


def total_boards(plan: Plan) -> int:
    return sum(sum(boards_for(case, plan.sampling).values()) for case in plan.cases)


def run_plan(plan: Plan, workers: Workers, progress: Progress) -> tuple[Candidate, ...]:
    # For the progress bar, assessing a case weighs about as much as one of its other distributions.
    weight = Effort.of(plan.cases[0]).other_distributions
    done, total = 0, total_boards(plan) + weight * len(plan.cases)
    progress(done, total)
    tallies: list[dict[Distribution, Tally]] = [{} for _ in plan.cases]
    for (index, distribution, boards), tally in workers.run(_blocks(plan, workers.block)):
        tallies[index][distribution] = tallies[index].get(distribution, 0) + tally
        progress(done := done + boards, total)
    assessments = (
        (index, partial(assess, case, plan.sampling, tallies[index]))
        for index, case in enumerate(plan.cases)
    )
    candidates = {}
    for index, candidate in workers.run(assessments):
        candidates[index] = candidate
        progress(done := done + weight, total)
    return ranked((candidates[index] for index in sorted(candidates)), plan.sampling.distribution)


def _blocks(plan: Plan, size: int) -> Iterator[tuple[_Block, Callable[[], Tally]]]:
    for index, case in enumerate(plan.cases):
        conditions = [requirement.condition for requirement in case.runnable]
        for distribution, boards in boards_for(case, plan.sampling).items():
            sampling = replace(plan.sampling, distribution=distribution)
            program = compile_program(case, sampling, conditions, and_all=True)
            for first, count in blocks(boards, max(1, size // 256) if case.simulations else size):
                yield (index, distribution, count), partial(program.count, first, count)
