"""OR-Tools' CP-SAT, run so that it repeats itself and hears Ctrl-C. It is slow to import."""

import math
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from operator import mul
from typing import Any, TypeAlias

from .errors import InputError

try:
    from ortools.sat.python import cp_model
except ImportError as error:
    if "highspy" in sys.modules or "highs" in str(error).lower():
        raise InputError(
            "OR-Tools cannot be loaded beside highspy: each brings its own version of the "
            "library HiGHS, and a process can hold only one",
            "Import ortools.sat.python.cp_model before highspy, or run costshare in a process "
            "that does not import highspy.",
        ) from error
    raise InputError(
        f"OR-Tools cannot be loaded: {error}", "Run: pip install --force-reinstall ortools"
    ) from error

__all__ = ["Answer", "cp_model", "maximise_exactly", "run_solver"]

# CP-SAT reports objective values as floats, which are whole up to 2^53.
OBJECTIVE_BITS = 48

Answer: TypeAlias = tuple[list[int] | None, float | None]
"""The best values found; and a bound on the objective, or None if the search ended."""


def run_solver(model: cp_model.CpModel, **settings: Any) -> tuple[cp_model.CpSolver, Any]:
    """The solver and its status. One worker finds the same solution each time."""
    solver = cp_model.CpSolver()
    usual = {"num_workers": 1, "absolute_gap_limit": 0, "catch_sigint_signal": False}
    for name, value in (usual | settings).items():
        setattr(solver.parameters, name, value)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve, model)
        try:
            return solver, running.result()
        finally:
            while not running.done():
                solver.stop_search()
                wait([running], 0.05)


def maximise_exactly(
    model: cp_model.CpModel,
    counts: Sequence[Any],
    weights: Sequence[int],
    most: int,
    solve: Callable[[Any], Answer],
) -> Answer:
    """Weigh `counts`, which add up to at most `most`. It adds constraints to the model.

    Weights too long for CP-SAT are taken a few digits at a time, the highest first.
    """
    weighted = partial(cp_model.LinearExpr.weighted_sum, counts)
    digits = OBJECTIVE_BITS - most.bit_length() - len(weights).bit_length()
    shift = max(0, max(map(abs, weights), default=0).bit_length() - digits)
    objective, base, found = weighted([weight >> shift for weight in weights]), 0, []
    while True:
        values, bound = solve(objective)
        found += [values] * (values is not None)
        if values is None or bound is not None or not shift:
            break
        # What was cut off adds less than 1 for each count, so the optimum is this near.
        reached = sum(map(mul, values, (weight >> shift for weight in weights))) - base
        excess = model.new_int_var(0, most, "")
        model.add(objective - excess == reached - most)
        step = min(shift, digits)
        shift, base = shift - step, (base + reached - most) << step
        objective = excess * (1 << step) + weighted([(w >> shift) % (1 << step) for w in weights])
    best = max(found, key=lambda values: sum(map(mul, values, weights)), default=None)
    if bound is None or bound == math.inf:
        return best, bound
    return best, (base + int(bound) + most * bool(shift)) << shift
