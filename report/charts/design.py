"""A designed list: its price of anarchy at each load beside the other rules', and its prices."""

from collections.abc import Sequence
from itertools import islice

from ...storage.reading.design_entries import Designed, DesignEntry
from ...storage.reading.entries import Curve
from ..tables.design import THE_LIST
from ..tables.prices import PriceRun, alike_machines, group_name, price_runs
from ..words.design import covering
from .scales import scale_for
from .shapes import COLOURS, LineChart, line_of

# Of each group of machines: how many lists are drawn, and how many points in all.
MOST_LISTS, MOST_POINTS = 12, 3_000
CLOSE_RIVALS = 1


def design_charts(found: Designed) -> list[LineChart]:
    design = found.results[0]
    others = list(design.curves.others)
    short = [rule.name for rule in design.rules if rule.falls_short]
    best = [rule.name for rule, _ in covering(design)][:CLOSE_RIVALS]
    near = [name for name in others if name in (*best, *short)]
    shown = [near, others] if near and near != others else [others]
    loads = [_by_load(design, names, short) for names in shown]
    return [*loads, _prices(price_runs(found.machines, design.prices))]


def _by_load(design: DesignEntry, names: Sequence[str], short: Sequence[str]) -> LineChart:
    loads, others = design.curves.load, design.curves.others

    def curve(name: str, ratios: Sequence[float | None]) -> Curve:
        known = {load: y for load, y in zip(loads, ratios, strict=True) if y is not None}
        label = f"{name} (true cost)" if name in short else name
        return Curve.model_construct(
            name=label, x=[*known], y=[*known.values()], dashed=name in short
        )

    styled = [(curve(name, others[name]), 1 + list(others).index(name)) for name in names]
    styled = [(own, 1 + (style - 1) % (len(COLOURS) - 1)) for own, style in styled]
    styled.append((curve(THE_LIST, design.curves.poa), 0))
    scale = scale_for("price of anarchy", (y for own, _ in styled for y in own.y), "ratio")
    bars = design.demand.histogram
    highest = max((part for _, _, part in bars), default=1)
    return LineChart(
        "total load",
        scale,
        [line_of(own, style, scale, []) for own, style in styled],
        shaded=[(first - 0.5, last + 0.5, part / highest) for first, last, part in bars],
        note="Shaded: the demand." + " Darker is likelier." * (len(bars) > 1),
    )


def _prices(runs: Sequence[PriceRun]) -> LineChart:
    scale = scale_for("price of the seat", [0, *(run.price for run in runs)])
    lines = []
    for style, group in enumerate(alike_machines(runs, len(COLOURS))):
        lists = {tuple(run[1:] for run in own): None for own in group}
        picked = list(lists)[:: -(-len(lists) // MOST_LISTS)]
        stride = -(-sum(map(len, picked)) // MOST_POINTS)
        points = []
        for own in picked:
            for first, last, price in islice(own, 0, None, stride):
                points += [(seat, price) for seat in sorted({first, last})]
            points.append((own[-1][1], None))
        x, y = zip(*points[:-1], strict=True)
        curve = Curve.model_construct(name=group_name(group), x=list(x), y=list(y))
        lines.append(line_of(curve, style, scale, []))
    return LineChart("seat", scale, lines)
