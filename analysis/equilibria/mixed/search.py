"""Solve the relaxation, and seat the jobs on its answer. If that fails, tighten it and repeat."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from ....game.cp_sat import Answer, cp_model, maximise_exactly, run_solver
from ...budget import Budget, OutOfReach
from .jobs import Workload
from .options import Group, Option
from .program import Program, total, weighted
from .seating import Seating, positions_matter

FOR_THE_RELAXATION, FOR_SEATING = 0.8, 0.5
# Estimates of CP-SAT's time. Its unit of work takes longer in a large model.
SECONDS_TO_START, SECONDS_PER_VARIABLE, SECONDS_TO_STOP = 0.005, 8e-5, 5e-6
SECONDS_PER_WORK, SLOWER_PER_VARIABLES = 2.0, 40_000


class Outcome(NamedTuple):
    machines: list[int] | None
    """Each user's in the best equilibrium found, in priority order."""
    bound: int | None
    """On the weight of any, if time ran out. None: `machines` is proved best, or missing."""


class _Choice(NamedTuple):
    taken: list[Group] | None
    """The machines that take each option."""
    bound: float | None
    """As in an `Answer`."""
    machines: list[int] | None


def search(
    workload: Workload,
    groups: Sequence[Group],
    weight: Callable[[Option], int],
    bound: int,
    budget: Budget,
    one_of: Callable[[Option], bool] | None = None,
) -> Outcome:
    """The heaviest equilibrium, which is known not to pass `bound`, and takes `one_of` if given."""
    shared_out: list[Option] = []

    def choose(budget: Budget, seated: bool) -> _Choice:
        program = Program(workload, groups, budget)
        options, counts = program.options, program.counts
        program.share_out(place for place, own in enumerate(options) if _among(own, shared_out))
        if one_of:
            program.model.add(
                total([c for c, o in zip(counts, options, strict=True) if one_of(o)]) >= 1
            )
        weights = list(map(weight, options))
        if sum(map(abs, weights)) < 1 << 50:
            program.model.add(weighted(counts, weights) <= bound)
        return _maximise(program, Seating(program, budget) if seated else None, weights, budget)

    with suppress(OutOfReach):
        while True:
            taken, own, _ = choose(budget.part(FOR_THE_RELAXATION), seated=False)
            if taken is None:
                return Outcome(None, None if own is None else int(min(bound, own)))
            reached = sum(weight(option) * len(machines) for machines, (option,) in taken)
            bound = int(min(bound, reached if own is None else own))
            if (machines := _seated_on(workload, taken, budget.part(FOR_SEATING))) is not None:
                return Outcome(machines, None if reached == bound else bound)
            used = [option for _, (option,) in taken]
            if any(option.parts for option in used):
                groups = _taken_apart(groups, used)
            elif positions_matter(groups) or all(_among(option, shared_out) for option in used):
                break
            else:
                shared_out += used
        groups = _taken_apart(groups, [option for group in groups for option in group.options])
        _, own, machines = choose(budget, seated=True)
        return Outcome(machines, None if own is None else int(min(bound, own)))
    return Outcome(None, bound)


def _among(option: Option, options: Sequence[Option]) -> bool:
    return any(option is other for other in options)


def _taken_apart(groups: Sequence[Group], chosen: Sequence[Option]) -> list[Group]:
    def parts(option: Option) -> Sequence[Option]:
        return option.parts if option.parts and _among(option, chosen) else [option]

    return [Group(own, [part for o in options for part in parts(o)]) for own, options in groups]


def _seated_on(workload: Workload, taken: list[Group], budget: Budget) -> list[int] | None:
    """An equilibrium in which the machines take these options, if one is found."""
    with suppress(OutOfReach):
        if any(option.parts for _, (option,) in taken):
            program = Program(workload, _taken_apart(taken, [o for _, (o,) in taken]), budget)
            if (taken := _maximise(program, None, [], budget).taken or []) == []:
                return None
        program = Program(workload, taken, budget)
        return _maximise(program, Seating(program, budget), [], budget).machines
    return None


def _maximise(
    program: Program, seating: Seating | None, weights: Sequence[int], budget: Budget
) -> _Choice:
    model, seated = program.model, {}
    variables = len(model.proto.variables)
    pace = SECONDS_PER_WORK * (1 + variables / SLOWER_PER_VARIABLES)

    def solve(objective: Any) -> Answer:
        model.maximize(objective)
        budget.use(SECONDS_TO_START + variables * SECONDS_PER_VARIABLE)
        if budget.spent():
            return None, math.inf
        solver, status = run_solver(
            model,
            max_deterministic_time=budget.left() / pace,
            max_time_in_seconds=max(0, budget.on_the_clock() - variables * SECONDS_TO_STOP),
            # More of these is slower on these models.
            max_presolve_iterations=1,
            cp_model_probing_level=0,
            symmetry_level=0,
        )
        budget.use(solver.deterministic_time * pace)
        if status == cp_model.MODEL_INVALID:
            raise OutOfReach(f"CP-SAT refuses the model: {model.validate()}")
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None, None if status == cp_model.INFEASIBLE else math.inf
        counts = [solver.value(count) for count in program.counts]
        seated[tuple(counts)] = seating and seating.machines(solver)
        proved = status == cp_model.OPTIMAL
        return counts, None if proved else math.ceil(solver.best_objective_bound)

    machines = sum(len(group.machines) for group in program.groups)
    weights = weights or [0] * len(program.counts)
    counts, bound = maximise_exactly(model, program.counts, weights, machines, solve)
    if counts is None:
        return _Choice(None, bound, None)
    taken = [
        Group(list(islice(free, counts[place])), [program.options[place]])
        for group, places in zip(program.groups, program.places, strict=True)
        for free in [iter(group.machines)]
        for place in places
        if counts[place]
    ]
    return _Choice(taken, bound, seated[tuple(counts)])
