"""Exact answers: equilibria, prices of anarchy, property checks and export."""

from .equilibria.expected_solution import ExpectedSolution
from .equilibria.solution import Solution, Witness

__all__ = ["ExpectedSolution", "Solution", "Witness"]
