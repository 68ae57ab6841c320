"""The panels of a sweep."""

from ...storage.reading.entries import Curves
from .scales import scale_for
from .shapes import LineChart, line_of, position_of


def sweep_charts(curves: Curves) -> list[LineChart]:
    series = [curve for panel in curves.panels for curve in panel.series]
    places = [x for curve in series for x in curve.x]
    named = any(isinstance(x, str) for x in places)
    categories = list(dict.fromkeys(map(str, places))) if named else []
    log_x = curves.log_x and not named and all(float(x) > 0 for x in places)
    x_label = curves.x_label + " (log scale)" * log_x
    names = list(dict.fromkeys(curve.name for curve in series))
    charts = []
    for panel in curves.panels:
        values = (y for c in panel.series for row in (c.y, c.low, c.high) for y in row or ())
        scale = scale_for(panel.y_label, values)
        lines = [line_of(c, names.index(c.name), scale, categories) for c in panel.series]
        marks = [
            (position_of(mark.x, categories), mark.label)
            for mark in panel.marks
            if (str(mark.x) in categories if named else not isinstance(mark.x, str))
        ]
        charts.append(LineChart(x_label, scale, lines, False, log_x, categories, marks))
    return charts
