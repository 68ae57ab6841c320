"""Many runs: comparisons, sweeps, hunts and the paper's claims.

The functions here give bare answers. Those of `costshare` itself add tables, figures and saving.
"""

from typing import TYPE_CHECKING

from ..lazy import on_first_use

if TYPE_CHECKING:
    from .comparison import Comparison, compare
    from .estimates import Estimate
    from .simulation import simulate
    from .solving import solve
    from .standing import Standing

__all__ = ["Comparison", "Estimate", "Standing", "compare", "simulate", "solve"]
__getattr__ = on_first_use(
    __name__,
    comparison=["Comparison", "compare"],
    estimates=["Estimate"],
    simulation=["simulate"],
    solving=["solve"],
    standing=["Standing"],
)
