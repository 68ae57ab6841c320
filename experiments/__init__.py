"""What the commands do, from Python: simulate, solve and compare a scenario."""

from .comparison import Comparison, Standing, compare
from .estimates import Estimate
from .simulation import simulate
from .solving import solve

__all__ = ["Comparison", "Estimate", "Standing", "compare", "simulate", "solve"]
