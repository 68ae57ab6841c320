"""OR-Tools' CP-SAT, run so that it repeats itself and hears Ctrl-C. It is slow to import."""

import sys
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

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

__all__ = ["cp_model", "run_solver"]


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
