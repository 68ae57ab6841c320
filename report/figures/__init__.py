"""Results as matplotlib figures. Only a call pays for importing matplotlib."""

from typing import TYPE_CHECKING

from ...lazy import on_first_use

if TYPE_CHECKING:
    from .canvas import Drawing
    from .charts import draw_bars, draw_lines
    from .claims import draw_claims, draw_figure_one
    from .plan import draw_plan

__all__ = ["Drawing", "draw_bars", "draw_claims", "draw_figure_one", "draw_lines", "draw_plan"]
__getattr__ = on_first_use(
    __name__,
    canvas=["Drawing"],
    charts=["draw_bars", "draw_lines"],
    claims=["draw_claims", "draw_figure_one"],
    plan=["draw_plan"],
)
