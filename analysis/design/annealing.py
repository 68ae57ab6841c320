"""Simulated annealing over orders. A move swaps two stretches of jobs, or changes a run's ease."""

import math
from collections.abc import Iterator

import numpy as np

from ...game.compiled import compiled, inlined
from .problem import Floats, Order, Problem
from .runs import (
    AFTER,
    BEFORE,
    EASE,
    FULL_EASE,
    LENGTH,
    LEVEL,
    MACHINE,
    NOISE,
    SEAT,
    START,
    Ledger,
    record,
    score_with,
)

# Work is counted in jobs priced. A move and a run take as long as so many.
MOVE_WORK, RUN_WORK = 100, 6
BATCH_WORK = 5_000_000
LEAST_STAGES = 20
COOLING = 0.01
DICE = 8


class Annealing:
    """One descent from an order. It holds the best order so far."""

    def __init__(self, problem: Problem, order: Order, eases: Order | None = None) -> None:
        self._tables = problem.costs, problem.first, problem.weights
        self._ledger = Ledger.of(problem, order)
        if eases is not None:
            self._ledger.runs[: len(eases), EASE] = eases
        self.score = record(*self._tables, self._ledger)
        self._best = self._ledger.runs.copy()

    def cool(self, heat: float, work: int, dice: np.random.Generator) -> Iterator[int]:
        """From a temperature of `heat`. It yields the work of each short stage."""
        stages = max(LEAST_STAGES, work // BATCH_WORK)
        trial = np.empty_like(self._best)
        for stage in range(stages):
            throws = dice.random((work // stages // MOVE_WORK // 2 + 1, DICE))
            temperature = heat * COOLING ** (stage / stages)
            self.score = _stage(
                *self._tables,
                self._ledger,
                trial,
                self._best,
                self.score,
                throws,
                temperature,
                work // stages,
            )
            yield work // stages

    def best(self) -> tuple[Order, Order, Floats]:
        """The order, the ease of each run, and the level after each job's run."""
        run_of = self._ledger.run_of.copy()
        ledger = self._ledger._replace(runs=self._best.copy(), run_of=run_of)
        count = run_of[-1] = np.argmax(self._best[:, START] == len(run_of) - 1)
        record(*self._tables, ledger)
        of_job = run_of[:-1]
        return (
            ledger.runs[of_job, MACHINE],
            ledger.runs[:count, EASE],
            ledger.states[of_job + 1, LEVEL],
        )


@compiled
def _stage(
    costs: Floats,
    first: Order,
    weights: Floats,
    ledger: Ledger,
    trial: Order,
    best: Order,
    best_score: float,
    throws: Floats,
    temperature: float,
    work: int,
) -> float:
    runs, run_of = ledger.runs, ledger.run_of
    score = record(costs, first, weights, ledger)
    for move in range(len(throws)):
        if work <= 0:
            break
        dice, count = throws[move], run_of[-1]
        a, b, c, d = _propose(costs, runs, run_of, dice)
        low, high = max(0, run_of[a] - 1), min(count, run_of[max(a, d - 1)] + 2)
        size = 0
        for start, end in ((runs[low, START], a), (c, d), (b, c), (a, b), (d, runs[high, START])):
            size = _append(trial, size, runs, run_of, start, end)
        if a == d:
            trial[run_of[a] - low, EASE] = min(FULL_EASE, int(dice[2] * (FULL_EASE + 2)))
        limit = score - temperature * math.log(1 - dice[-1])
        found, jobs = score_with(costs, weights, ledger, trial[:size], low, high, limit)
        work -= MOVE_WORK + jobs + RUN_WORK * size
        # Most moves that change nothing only swap alike machines.
        if found < limit and abs(found - score) > NOISE * score:
            _copy(trial, size, runs, high, count - high)
            _copy(runs, low, trial, 0, size + count - high)
            count = run_of[-1] = low + size + count - high
            score = record(costs, first, weights, ledger)
            work -= len(run_of) + 2 * RUN_WORK * count
            if score < best_score:
                best_score = score
                _copy(best, 0, runs, 0, count + 1)
    return best_score


@inlined
def _propose(costs: Floats, runs: Order, run_of: Order, dice: Floats) -> tuple[int, int, int, int]:
    """Swap the jobs from a to b with those from c to d. If a is d, change the ease there."""
    count, kind = run_of[-1], dice[0]
    # The first runs weigh on every load, and near runs are the likeliest to trade places.
    run = int(count * dice[1] * dice[1])
    start, end = runs[run, START], runs[run + 1, START]
    if kind < 0.06:
        return start, start, start, start
    onward = dice[2] < 0.5 if 0 < run < count - 1 else run == 0
    room = count - 1 - run if onward else run
    reach = min(room, int((room + 2.0) ** dice[3]))
    other = run + reach if onward else run - reach
    if kind < 0.26 and runs[run, AFTER if onward else BEFORE] >= 0:  # join its machine's next run
        other = runs[run, AFTER] - 1 if onward else runs[run, BEFORE] + 1
    if dice[4] < 0.45:
        cut = _cut(costs, runs, run, dice[5])
        if cut < end:
            start, end = (cut, end) if onward else (start, cut)
    elif dice[4] < 0.6 and reach > 1:  # several runs
        more = min(abs(other - run) - 1, int(reach ** dice[5]))
        start, end = (
            (start, runs[run + more + 1, START]) if onward else (runs[run - more, START], end)
        )
    near, far = runs[other, START], runs[other + 1, START]
    if other == run:
        return start, start, start, start
    if kind > 0.85:
        cut = _cut(costs, runs, other, dice[6])
        near, far = (near, cut) if onward else (min(cut, far - 1), far)
    if 0.6 < kind < 0.9:
        return (start, end, near, far) if onward else (near, far, start, end)
    return (start, end, end, far) if onward else (near, start, start, end)


@inlined
def _cut(costs: Floats, runs: Order, run: int, throw: float) -> int:
    """A job within the run or just past it, mostly one that raises the cost."""
    length, seat = runs[run, LENGTH], runs[run, SEAT]
    step = 1 + int(throw * 4 % 1 * (length - 1))
    while throw < 0.75 and step < length and costs[seat + step] == costs[seat + step - 1]:
        step += 1
    return runs[run, START] + step


@inlined
def _append(trial: Order, size: int, runs: Order, run_of: Order, start: int, end: int) -> int:
    while start < end:
        run = run_of[start]
        length = min(end, runs[run + 1, START]) - start
        if size and trial[size - 1, MACHINE] == runs[run, MACHINE]:
            trial[size - 1, LENGTH] += length
        else:
            trial[size, MACHINE], trial[size, EASE] = runs[run, MACHINE], runs[run, EASE]
            trial[size, LENGTH] = length
            size += 1
        start += length
    return size


@inlined
def _copy(target: Order, at: int, source: Order, start: int, rows: int) -> None:
    for row in range(rows):
        for column in range(START + 1):
            target[at + row, column] = source[start + row, column]
