"""Delayed-OPT's cost beside the optimum's, as the jobs come."""

from collections.abc import Sequence

from ...game.share import Amount, ratio
from ...storage.json_format import number
from ...storage.reading.sweep_entries import Curve
from .scales import Kind, scale_for
from .shapes import REFERENCE_STYLE, LineChart, line_of, nested

COMPETITIVE_RATIO = 4


def plan_charts(
    jobs: Sequence[int], planned: Sequence[Amount], optimal: Sequence[Amount]
) -> list[LineChart]:
    def curve(name: str, values: Sequence[Amount | int], dashed: bool = False) -> Curve:
        y = list(map(number, values))
        return Curve.model_validate({"name": name, "x": jobs, "y": y, "dashed": dashed})

    def chart(label: str, kind: Kind, *styled: tuple[Curve, int]) -> LineChart:
        scale = scale_for(label, (y for c, _ in styled for y in c.y), kind)
        lines = [line_of(c, style, scale, []) for c, style in styled]
        return LineChart("jobs", scale, nested(lines, scale))

    ratios = curve("the ratio of the two costs", list(map(ratio, planned, optimal)))
    limit = curve(
        f"proven: always below {COMPETITIVE_RATIO}", [COMPETITIVE_RATIO] * len(jobs), True
    )
    return [
        chart(
            "cost", "amount", (curve("the plan", planned), 0), (curve("the optimum", optimal), 2)
        ),
        chart("plan / optimum", "ratio", (ratios, 1), (limit, REFERENCE_STYLE)),
    ]
