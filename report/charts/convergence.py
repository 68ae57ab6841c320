"""Cost, charge and unrest over the moves of a run."""

from collections.abc import Mapping, Sequence

from ...storage.reading.sweep_entries import Curve
from .scales import scale_for
from .shapes import REFERENCE_STYLE, LineChart, line_of, nested
from .timeline import Moment


def cost_chart(runs: Mapping[str, Sequence[Moment]]) -> LineChart:
    """The true cost of several runs of one day."""
    low, high = next(iter(runs.values()))[0].least
    curves = [
        (Curve(name=name, x=[m.position for m in own], y=[m.cost for m in own]), style)
        for style, (name, own) in enumerate(runs.items())
    ]
    ends = [0, max(own[-1].position for own in runs.values())]
    name = "optimum" if low == high else "optimum, at least"
    curves.append((Curve(name=name, x=[*ends], y=[low, low], dashed=True), REFERENCE_STYLE))
    scale = scale_for("true cost", (y for curve, _ in curves for y in curve.y))
    lines = [line_of(curve, style, scale, [], steps=True) for curve, style in curves]
    return LineChart("move", scale, nested(lines, scale), steps=True)


def convergence_charts(moments: Sequence[Moment], cycle: int | None) -> list[LineChart]:
    def curve(name: str, key: str, dashed: bool = False) -> Curve:
        known = [moment for moment in moments if getattr(moment, key) is not None]
        y = [getattr(moment, key) for moment in known]
        return Curve(name=name, x=[moment.position for moment in known], y=y, dashed=dashed)

    days = moments[-1].day > 1
    x_label = "step (a move, an arrival or a departure)" if days else "move"
    marks = [] if cycle is None else [(float(cycle), "cycle begins")]
    exact = all(low == high for low, high in (moment.least for moment in moments))
    amounts = [
        (curve("total charged", "charged"), 1),
        (curve("true cost", "cost"), 0),
        (
            curve("optimum" if exact else "optimum, at least", "optimum", dashed=True),
            REFERENCE_STYLE,
        ),
    ]
    crowds = [
        (curve("unhappy users", "unhappy"), 4),
        (curve("distance from the plan", "misplaced", dashed=True), 2),
    ]
    charts = []
    for label, styled in (("cost", amounts), ("users", crowds)):
        kind = "count" if label == "users" else "amount"
        scale = scale_for(label, (y for c, _ in styled for y in c.y), kind)
        if lines := [line_of(c, style, scale, [], steps=True) for c, style in styled if c.x]:
            charts.append(LineChart(x_label, scale, nested(lines, scale), steps=True, marks=marks))
    return charts
