"""Results as one HTML file, a module for each kind. Only a call pays for Jinja and Plotly."""

from typing import TYPE_CHECKING

from ...lazy import on_first_use

if TYPE_CHECKING:
    from .comparison import comparison_page
    from .design import design_page
    from .plan import plan_page
    from .simulation import simulation_page
    from .solution import solution_page
    from .sweep import sweep_page

__all__ = [
    "comparison_page",
    "design_page",
    "plan_page",
    "simulation_page",
    "solution_page",
    "sweep_page",
]
__getattr__ = on_first_use(
    __name__,
    comparison=["comparison_page"],
    design=["design_page"],
    plan=["plan_page"],
    simulation=["simulation_page"],
    solution=["solution_page"],
    sweep=["sweep_page"],
)
