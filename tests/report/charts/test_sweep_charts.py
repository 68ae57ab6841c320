import math

import pytest

import costshare
from costshare.report.charts.sweep import sweep_charts
from costshare.report.figures.charts import draw_lines
from costshare.storage.reading.entries import Curves


def chart_of(label, *series):
    panel = {"y_label": label, "series": series}
    return sweep_charts(Curves(x_label="x", summary="", panels=[panel]))[0]


@pytest.mark.parametrize("marked", [{}, {"bounded": [False, True, True]}], ids=["older", "newer"])
def test_a_bound_is_no_point_of_the_curve(marked):
    curve = {"name": "a", "x": [1, 2, 3], "y": [2, 3, 1], "low": [2, 3, 1], "high": [2, 5, "inf"]}
    chart = chart_of("price of anarchy", curve | marked)
    (line,) = chart.lines
    assert (line.y, line.band) == ([2, None, None], [])
    assert line.bounds == [(2, 3, 5, "3 to 5"), (3, 1, chart.scale.ticks[-1], "1 to ∞")]
    (axes,) = draw_lines([chart]).axes
    assert {each.get_marker() for each in axes.lines if each.get_mfc() == "white"} == {"^", "v"}
    assert "not exact" in axes.get_legend().get_texts()[-1].get_text()


def test_a_simulated_mean_keeps_its_point_and_band():
    curve = {"name": "a", "x": [1], "y": [3], "low": [2], "high": [4]}
    (line,) = chart_of("moves to an equilibrium", curve).lines
    assert (line.y, line.band, line.bounds) == ([3], [(1, 2, 4)], [])


def test_the_papers_bound_comes_with_the_mended_one():
    scenario = {
        "machines": [{"cost": 1, "capacity": 8}],
        "users": {"count": 4, "probability": 0.5},
        "mechanism": "enforcer-stochastic",
    }
    curves = costshare.sweep(scenario, users=[4, 8], workers=1).to_dict()["curves"]
    measured, papers, mended = sweep_charts(Curves(**curves))[1].lines
    assert measured.bounds == [] and "false for unequal probabilities" in papers.name
    assert papers.y == pytest.approx([3 * math.log(n) + 18 for n in (2, 4)])
    assert mended.y == pytest.approx([6 * math.log(n) + 16 for n in (2, 4)])


def test_coinciding_curves_share_the_line_but_crossing_ones_stay_whole():
    values = {"a": [1, 2, 3], "b": [1, 2, 3], "c": [1, 2, 3], "d": [3, 2, 1]}
    chart = chart_of("y", *({"name": n, "x": [1, 2, 3], "y": y} for n, y in values.items()))
    assert [line.ink for line in chart.lines] == [1, 2 / 3, 1 / 3, 1]
    assert [line.beneath for line in chart.lines] == [2, 1, 0, 0]
