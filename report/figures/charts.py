"""The convergence, comparison and sweep figures."""

import math
from collections.abc import Sequence
from textwrap import fill

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter, NullLocator

from ..charts.scales import Scale
from ..charts.shapes import COLOURS, BarChart, Line, LineChart
from ..words.numbers import amount_text
from .canvas import Drawing, drawing, shortened

_MARKERS = "os^DvP"
_SHADE = "#ececec"


def draw_lines(charts: Sequence[LineChart]) -> Drawing:
    """One panel above another."""
    with drawing(7, 0.4 + 2.5 * max(1, len(charts))) as figure:
        for row, chart in enumerate(charts, 1):
            _line_panel(figure.add_subplot(len(charts), 1, row), chart)
    return figure


def draw_bars(charts: Sequence[BarChart]) -> Drawing:
    """Two panels to a row."""
    rows = max(1, math.ceil(len(charts) / 2))
    bars = max((len(chart.bars) for chart in charts), default=0)
    with drawing(9, rows * (0.95 + 0.24 * min(bars, 40))) as figure:
        for place, chart in enumerate(charts, 1):
            _bar_panel(figure.add_subplot(rows, 2, place), chart)
    return figure


def _line_panel(axes: Axes, chart: LineChart) -> None:
    scale = chart.scale
    axes.set_yscale("log" if scale.log else "linear")
    axes.set_yticks(scale.ticks, scale.texts)
    axes.yaxis.set_minor_locator(NullLocator())
    axes.set_ylim(*scale.limits)
    axes.set_ylabel(fill(scale.label, 36))
    axes.grid(axis="y", color=_SHADE)
    if scale.strip is not None:
        axes.axhspan(scale.strip, scale.limits[1], color=_SHADE, zorder=0)
    handles = [_draw_line(axes, line, chart) for line in chart.lines]
    for row, (x, label) in enumerate(chart.marks):
        axes.axvline(x, color="#555555", linestyle=":", linewidth=1)
        place = {"xycoords": ("data", "axes fraction"), "textcoords": "offset points"}
        axes.annotate(label, (x, 1), (0, 2 + 10 * (row % 3)), ha="center", fontsize=8, **place)
    _label_x(axes, chart)
    if chart.lines:
        names = [fill(line.name, 26) for line in chart.lines]
        axes.legend(handles, names, loc="upper left", bbox_to_anchor=(1, 1), fontsize=8)


def _draw_line(axes: Axes, line: Line, chart: LineChart) -> Line2D:
    colour, marker = COLOURS[line.style % len(COLOURS)], _MARKERS[line.style % len(_MARKERS)]
    marked = len(line.x) == 1 or not (chart.steps or line.dashed or len(line.x) > 60)
    y = [math.nan if y is None else y for y in line.y]
    (handle,) = axes.plot(
        line.x,
        y,
        color=colour,
        linestyle="--" if line.dashed else "none" if chart.categories else "-",
        linewidth=1.1 if line.dashed else 1.6,
        marker=marker if marked else "",
        markersize=4,
        drawstyle="steps-post" if chart.steps else "default",
    )
    if chart.steps:
        axes.plot(line.x[-1], y[-1], color=colour, marker=marker, markersize=4)
    top = [chart.scale.ticks[-1]] * len(line.infinite)
    axes.plot(line.infinite, top, marker, color=colour, fillstyle="none", markersize=4)
    if line.band:
        x, low, high = zip(*line.band, strict=True)
        if chart.categories or len(x) == 1:
            axes.vlines(x, low, high, color=colour)
        else:
            axes.fill_between(x, low, high, color=colour, alpha=0.18, linewidth=0)
    return handle


def _label_x(axes: Axes, chart: LineChart) -> None:
    axes.set_xlabel(chart.x_label)
    if chart.categories:
        slant = 30 if sum(map(len, chart.categories)) > 50 else 0
        axes.set_xticks(range(len(chart.categories)), map(shortened, chart.categories))
        axes.tick_params("x", labelrotation=slant)
        return
    places = [x for line in chart.lines for x in line.x]
    if chart.log_x and places:
        axes.set_xscale("log")
        narrow = max(places) < 1000 * min(places)
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if narrow else (1,)))
        axes.xaxis.set_minor_formatter(NullFormatter())
    else:
        whole = all(x.is_integer() for x in places)
        locator = MaxNLocator(7, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1)
        axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: amount_text(round(x, 12))))


def _bar_panel(axes: Axes, chart: BarChart) -> None:
    _value_axis(axes, chart.scale)
    for row, bar in enumerate(chart.bars):
        colour = COLOURS[row % len(COLOURS)]
        if bar.low is not None and bar.high is not None:
            axes.plot([bar.low, bar.high], [row, row], color=colour, marker="|", linewidth=2)
        if bar.point is not None:
            axes.plot(bar.point, row, color=colour, marker="o", markersize=5)
        axes.text(1.02, row, bar.text, transform=axes.get_yaxis_transform(), va="center", size=8)
    axes.set_yticks(range(len(chart.bars)), [shortened(bar.name) for bar in chart.bars])
    axes.set_ylim(len(chart.bars) - 0.4, -0.6)
    axes.set_title(chart.title, loc="left", fontsize=9, fontweight="bold")


def _value_axis(axes: Axes, scale: Scale) -> None:
    axes.set_xscale("log" if scale.log else "linear")
    axes.set_xticks(scale.ticks, scale.texts)
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xlim(*scale.limits)
    axes.set_xlabel(scale.label)
    axes.grid(axis="x", color=_SHADE)
    if scale.strip is not None:
        axes.axvspan(scale.strip, scale.limits[1], color=_SHADE, zorder=0)
