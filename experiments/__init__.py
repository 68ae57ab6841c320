"""What the commands do, from Python: simulate, solve and compare a scenario."""

from .comparison import Comparison, compare
from .estimates import Estimate
from .simulation import simulate
from .solving import solve
from .standing import Standing

__all__ = ["Comparison", "Estimate", "Standing", "compare", "simulate", "solve"]
