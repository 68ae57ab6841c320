"""Solve the relaxation, and seat the jobs on its answer. Only if that fails, the whole program."""

import math
from collections.abc import Sequence
from contextlib import suppress
from operator import mul
from typing import Any, NamedTuple

from ....game.cp_sat import Answer, cp_model, maximise_exactly, run_solver
from ...budget import Budget, OutOfReach
from .jobs import Workload
from .options import Group
from .program import Program, weighted
from .seating import Seating

FOR_THE_RELAXATION = 0.8


class Outcome(NamedTuple):
    machines: list[int] | None
    """Each user's in the best equilibrium found, in priority order."""
    bound: int | None
    """On the weight of any, if time ran out. None: `machines` is proved best, or missing."""


def search(
    workload: Workload,
    groups: Sequence[Group],
    weights: Sequence[int],
    one_of: Sequence[bool],
    budget: Budget,
) -> Outcome:
    """The heaviest equilibrium. If some options are marked in `one_of`, it takes such a one."""
    if not all(group.options for group in groups):
        return Outcome(None, None)
    weights = weights or [0] * sum(len(group.options) for group in groups)
    machines, bound = None, _plain_bound(workload, groups, weights)
    with suppress(OutOfReach):
        program = _program(workload, groups, one_of, budget)
        counts, own, _ = _maximise(
            program, None, weights, Budget(budget.left() * FOR_THE_RELAXATION)
        )
        if counts is None and own is None:
            return Outcome(None, None)
        reached = -math.inf if counts is None else sum(map(mul, counts, weights))
        bound = int(min(bound, reached if own is None else own))
        if counts is not None:
            machines = _seated_on(workload, groups, counts, Budget(budget.left() / 2))
        if machines is not None:
            return Outcome(machines, None if reached == bound else bound)
        program = _program(workload, groups, one_of, budget)
        if sum(map(abs, weights)) < 1 << 50:
            program.model.add(weighted(program.counts, weights) <= bound)
        _, own, machines = _maximise(program, Seating(program, budget), weights, budget)
        return Outcome(machines, None if own is None else int(min(bound, own)))
    return Outcome(machines, bound)


def _program(
    workload: Workload, groups: Sequence[Group], one_of: Sequence[bool], budget: Budget
) -> Program:
    program = Program(workload, groups, budget)
    if one_of:
        program.model.add(weighted(program.counts, list(map(int, one_of))) >= 1)
    return program


def _seated_on(
    workload: Workload, groups: Sequence[Group], counts: Sequence[int], budget: Budget
) -> list[int] | None:
    """An equilibrium in which so many machines take each option, if one is found."""
    left, fixed = iter(counts), []
    for machines, options in groups:
        free = iter(machines)
        for option in options:
            if count := next(left):
                fixed.append(Group([next(free) for _ in range(count)], [option]))
    with suppress(OutOfReach):
        program = Program(workload, fixed, budget)
        return _maximise(program, Seating(program, budget), [0] * len(fixed), budget)[2]
    return None


def _maximise(
    program: Program, seating: Seating | None, weights: Sequence[int], budget: Budget
) -> tuple[list[int] | None, float | None, list[int] | None]:
    """The counts and the bound of an `Answer`, and the users' machines if there is a seating."""
    model, seated = program.model, {}

    def solve(objective: Any) -> Answer:
        model.maximize(objective)
        solver, status = run_solver(
            model,
            max_time_in_seconds=budget.left(),
            # More of these is slower on these models.
            max_presolve_iterations=1,
            cp_model_probing_level=0,
            symmetry_level=0,
        )
        if status == cp_model.MODEL_INVALID:
            raise OutOfReach(f"CP-SAT refuses the model: {model.validate()}")
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None, None if status == cp_model.INFEASIBLE else math.inf
        counts = [solver.value(count) for count in program.counts]
        seated[tuple(counts)] = seating and seating.machines(solver)
        return counts, None if status == cp_model.OPTIMAL else math.ceil(
            solver.best_objective_bound
        )

    machines = sum(len(group.machines) for group in program.groups)
    counts, bound = maximise_exactly(model, program.counts, weights, machines, solve)
    return counts, bound, seated.get(tuple(counts or ()))


def _plain_bound(workload: Workload, groups: Sequence[Group], weights: Sequence[int]) -> int:
    """Whatever a slot is priced at, each machine can at most take its most profitable option."""
    own = iter(weights)
    menus = [
        (
            len(machines),
            {(o.loads[end], w) for o, w in zip(options, own, strict=False) for end in (0, -1)},
        )
        for machines, options in groups
    ]

    def at(price: int) -> int:
        return price * workload.load + sum(
            copies * max(weight - price * load for load, weight in menu) for copies, menu in menus
        )

    high = 2 * max(map(abs, weights))
    low = -high
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if at(middle + 1) < at(middle) else (low, middle)
    return at(low)
