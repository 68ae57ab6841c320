"""Where a figure's markers go, so that none hides another."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..charts.shapes import Line, LineChart

SIZE, WIDEST = 3.8, 18
"""In points: a marker, and a row of markers that share a place."""
_NEAR = 0.035
"""The part of the y axis that a marker covers."""


class Spot(NamedTuple):
    x: float
    y: float
    hollow: bool | None
    """None for a lower bound, which has a marker of its own."""


def side_by_side(chart: LineChart) -> list[dict[float, list[Spot]]]:
    """Each line's spots, by how many points they move to the right."""
    stretch = math.log if chart.scale.log else float
    near = _NEAR * (stretch(chart.scale.limits[1]) - stretch(chart.scale.limits[0]))
    columns: dict[float, list[tuple[int, Spot]]] = defaultdict(list)
    for number, line in enumerate(chart.lines):
        for spot in dict.fromkeys(_spots(line, chart)):
            columns[spot.x].append((number, spot))
    piles: list[list[tuple[int, Spot]]] = []
    for column in columns.values():
        below = -math.inf
        for number, spot in sorted(column, key=lambda each: each[1].y):
            if stretch(spot.y) - below > near:
                piles.append([])
            piles[-1].append((number, spot))
            below = stretch(spot.y)
    moved: list[dict[float, list[Spot]]] = [defaultdict(list) for _ in chart.lines]
    for pile in piles:
        step = min(SIZE + 1.2, WIDEST / len(pile))
        for place, (number, spot) in enumerate(sorted(pile, key=lambda each: each[0])):
            moved[number][step * (place - (len(pile) - 1) / 2)].append(spot)
    return moved


def _spots(line: Line, chart: LineChart) -> Iterator[Spot]:
    points = list(zip(line.x, line.y, strict=True))
    crowded = chart.steps or (len(points) > 30 and not chart.categories)
    marked = [] if line.is_unmarked else points[:: max(1, len(points) // 8 * crowded)]
    yield from (Spot(x, y, False) for x, y in marked + points[-1:] * chart.steps if y is not None)
    yield from (Spot(x, low, None) for x, low, *_ in line.bounds)
    yield from (Spot(x, chart.scale.ticks[-1], True) for x in line.infinite)
    if chart.scale.missing is not None:
        yield from (Spot(x, chart.scale.missing, True) for x in line.missing)
