"""Exact answers: equilibria, prices of anarchy, property checks and export."""

from .expected import ExpectedSolution
from .solution import Solution, Witness

__all__ = ["ExpectedSolution", "Solution", "Witness"]
