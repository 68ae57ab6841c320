"""An order as a table of runs, priced greedily, and the score of a change to a few of them."""

from typing import NamedTuple

import numpy as np

from ...game.compiled import compiled, inlined
from .problem import FLOOR, MEAN, PEAK, Floats, Order, Problem

# A run's row. EASE says how far its earlier seats pay ahead, so that a dear one lifts the level
# less. START and SEAT are its first job and that job's place in the costs. BEFORE and AFTER are
# its machine's neighbouring runs, or -1.
MACHINE, LENGTH, EASE, START, SEAT, BEFORE, AFTER = range(7)
FULL_EASE = 4
# The state before each run. SUM and HIGHEST are the two parts of the score so far, and LATER is
# the highest from this run on.
TAKINGS, LEVEL, CHARGE, SUM, HIGHEST, LATER = range(6)
NOISE = 1e-12


class Ledger(NamedTuple):
    """Each table has a row after its last run."""

    runs: Order
    states: Floats
    run_of: Order
    """For each job, and for one more."""
    takings: Floats
    seats: Order
    latest: Order
    """By machine, as scratch."""
    needed: Floats
    """By seat, as scratch."""

    @staticmethod
    def of(problem: Problem, order: Order) -> "Ledger":
        rows, machines = len(order) + 1, len(problem.seats)
        ledger = Ledger(
            np.zeros((rows, 7), dtype=np.int64),
            np.zeros((rows, 6)),
            np.zeros(rows, dtype=np.int64),
            np.zeros(machines),
            np.zeros(machines, dtype=np.int64),
            np.zeros(machines, dtype=np.int64),
            np.zeros(problem.seats.max()),
        )
        starts = np.flatnonzero(np.diff(order, prepend=-1))
        ledger.runs[: len(starts), MACHINE] = order[starts]
        ledger.runs[: len(starts), LENGTH] = np.diff(starts, append=len(order))
        ledger.run_of[-1] = len(starts)
        return ledger


@compiled
def record(costs: Floats, first: Order, weights: Floats, ledger: Ledger) -> float:
    """Work out everything from the runs' machines, lengths and ease. Returns the score."""
    runs, states, run_of, takings, seats, latest, needed = ledger
    count, job = run_of[-1], int(np.int64(0))  # for a plain 0, Numba compiles `_price` twice
    level = charge = total = highest = 0.0
    for machine in range(len(first)):
        takings[machine], seats[machine], latest[machine] = 0.0, first[machine], -1
    for run in range(count + 1):
        runs[run, START], states[run, LEVEL], states[run, CHARGE] = job, level, charge
        states[run, SUM], states[run, HIGHEST], states[run, LATER] = total, highest, 0.0
        if run == count:
            break
        machine: int = runs[run, MACHINE]
        length, ease = runs[run, LENGTH], runs[run, EASE]
        runs[run, SEAT], states[run, TAKINGS] = seats[machine], takings[machine]
        runs[run, BEFORE], runs[run, AFTER] = latest[machine], -1
        if latest[machine] >= 0:
            runs[latest[machine], AFTER] = run
        latest[machine] = run
        takings[machine], level, charge, added, peak = _price(
            costs,
            weights,
            needed,
            job,
            seats[machine],
            length,
            ease,
            takings[machine],
            level,
            charge,
        )
        total, highest, states[run, LATER] = total + added, max(highest, peak), peak
        for step in range(length):
            run_of[job + step] = run
        job += length
        seats[machine] += length
    for run in range(count - 1, -1, -1):
        states[run, LATER] = max(states[run, LATER], states[run + 1, LATER])
    return total + highest


@inlined
def score_with(
    costs: Floats, weights: Floats, ledger: Ledger, trial: Order, low: int, high: int, limit: float
) -> tuple[float, int]:
    """The score with `trial` in place of the runs from `low` to before `high`, and the jobs priced.

    It stops once the score must pass `limit`, or the state is again what it was.
    """
    runs, states, run_of, takings, seats, _, needed = ledger
    count, start = run_of[-1], runs[low, START]
    for run in range(high - 1, low - 1, -1):
        takings[runs[run, MACHINE]] = states[run, TAKINGS]
        seats[runs[run, MACHINE]] = runs[run, SEAT]
    job, level, charge = start, states[low, LEVEL], states[low, CHARGE]
    total, highest = states[low, SUM], states[low, HIGHEST]
    machine: int
    for step in range(len(trial) + count - high):
        if step < len(trial):
            machine, length, ease = trial[step, MACHINE], trial[step, LENGTH], trial[step, EASE]
        else:
            run = high + step - len(trial)
            if _same(level, states[run, LEVEL]) and _same(charge, states[run, CHARGE]):
                total += states[count, SUM] - states[run, SUM]
                return total + max(highest, states[run, LATER]), job - start
            machine, length, ease = runs[run, MACHINE], runs[run, LENGTH], runs[run, EASE]
            if runs[run, BEFORE] < low:
                takings[machine], seats[machine] = states[run, TAKINGS], runs[run, SEAT]
        takings[machine], level, charge, added, peak = _price(
            costs,
            weights,
            needed,
            job,
            seats[machine],
            length,
            ease,
            takings[machine],
            level,
            charge,
        )
        total, highest, job = total + added, max(highest, peak), job + length
        seats[machine] += length
        if total + highest + weights[job, FLOOR] > limit:
            return np.inf, job - start
    return total + highest, job - start


@inlined
def _same(one: float, other: float) -> bool:
    return abs(one - other) <= NOISE * other


@inlined
def _price(
    costs: Floats,
    weights: Floats,
    needed: Floats,
    job: int,
    seat: int,
    length: int,
    ease: int,
    takings: float,
    level: float,
    charge: float,
) -> tuple[float, float, float, float, float]:
    """One run: the takings, level and charge after it, and its two parts of the score."""
    if ease:
        steepest = gentlest = max(level, costs[seat] - takings)
        for step in range(1, length):
            steepest = max(steepest, costs[seat + step] - max(takings, costs[seat + step - 1]))
            if costs[seat + step] - takings > gentlest * (step + 1):
                gentlest = (costs[seat + step] - takings) / (step + 1)
        ceiling, owed = steepest - (steepest - gentlest) * ease / FULL_EASE, 0.0
        for step in range(length - 1, -1, -1):
            needed[step] = max(costs[seat + step], owed)
            owed = needed[step] - ceiling
    others, opened, total, peak = charge - takings, takings + level, 0.0, 0.0
    for step in range(length):
        after = max(opened, needed[step] if ease else costs[seat + step])
        level, takings = max(level, after - takings), after
        total += (others + after) * weights[job + step, MEAN]
        peak = max(peak, (others + after) * weights[job + step, PEAK])
    return takings, level, others + takings, total, peak
