"""Exact answers: equilibria, prices of anarchy, property checks and export."""

from .equilibria.expected import ExpectedSolution
from .equilibria.solution import Solution, Witness

__all__ = ["ExpectedSolution", "Solution", "Witness"]
