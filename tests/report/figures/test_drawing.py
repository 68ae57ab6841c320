import json
import os
import subprocess
import sys
from itertools import pairwise

import pytest
from command import EXAMPLES

import costshare
from costshare.report import figures
from costshare.report.charts.comparison import comparison_charts
from costshare.storage.reading.entries import ComparisonEntry

PROGRAM = """
import os, sys
sys.modules["matplotlib_inline"] = None  # as if it were not installed
import costshare
costshare.plan(sys.argv[1], out=sys.argv[2])
import matplotlib
print(os.environ["MPLBACKEND"], dict.get(matplotlib.rcParams, "backend"))
"""


@pytest.mark.parametrize("backend", ["module://matplotlib_inline.backend_inline", "nonsense"])
def test_figures_need_no_backend_and_leave_the_users_choice(tmp_path, backend):
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM, EXAMPLES / "figure-1a.yaml", tmp_path],
        env=os.environ | {"MPLBACKEND": backend},
        capture_output=True,
        text=True,
    )
    assert done.stderr == "" and (tmp_path / "equal/plan.svg").stat().st_size
    variable, chosen = done.stdout.split()[:2]
    assert variable == backend and (chosen == backend or backend == "nonsense")


def test_a_failing_figure_costs_no_result(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(figures, "draw_plan", lambda *_: 1 / 0, raising=False)
    costshare.plan(EXAMPLES / "figure-1a.yaml", out=tmp_path)
    assert "equal/plan.svg is not drawn" in capsys.readouterr().err
    assert json.loads((tmp_path / "result.json").read_text())["results"][0]["thresholds"]
    assert (tmp_path / "report.html").exists() and not list(tmp_path.rglob("*.svg"))


def panels(*results):
    charts = comparison_charts(ComparisonEntry(command="compare", results=results))
    figure = figures.draw_bars(charts)
    figure.draw_without_rendering()
    return {axes.get_title("left").replace("\n", " "): axes for axes in figure.axes}


def test_a_comparison_tells_bounds_from_values_and_its_ticks_apart():
    drawn = panels(
        {"mechanism": "a", "poa_bounds": [2, 2], "largest_share": {"mean": 7}},
        {"mechanism": "b", "poa_bounds": [1.5, 1.5001], "largest_share": {"mean": 4114}},
        {"mechanism": "c", "moves": {"mean": 9 * 10**10}, "converged": {"mean": 1}},
    )
    anarchy = drawn["Price of anarchy"]
    marks = {(line.get_ydata()[0], line.get_marker()) for line in anarchy.lines}
    assert marks == {(0, "o"), (1, "None"), (1, "<"), (1, ">")}
    assert 0.9 < anarchy.get_xlim()[0] < 1
    assert "100%" in [text.get_text() for text in drawn["Runs that settled: guided"].texts]
    for axes in drawn.values():
        boxes = [label.get_window_extent() for label in axes.get_xticklabels()]
        assert all(left.x1 < right.x0 for left, right in pairwise(boxes))


def test_an_interval_stops_at_what_is_possible():
    wide = {"mean": 1.3, "low": -0.5, "high": 3.1}
    drawn = panels({"mechanism": "a", "cost_ratio": wide, "moves": wide})
    assert [list(axes.lines[0].get_xdata()) for axes in drawn.values()] == [[1, 3.1], [0, 3.1]]


def test_a_comparison_shows_logged_days_and_unsettled_runs():
    result = {
        "mechanism": "a",
        "replayed_poa_bounds": [3, 3],
        "converged_urgent": {"mean": 0},
        "unsettled": {"urgent": "proved stuck"},
        "long_run": {"overloaded": 0.25, "cost": 8, "charged": None},
    }
    texts = {title: [t.get_text() for t in axes.texts] for title, axes in panels(result).items()}
    assert texts == {
        "Price of anarchy on the logged days": ["3"],
        "Runs that settled: urgent": ["0%", "proved stuck"],
        "Unsettled random runs: overloaded": ["25%"],
        "Unsettled random runs: true cost": ["8"],
    }


def test_the_plans_figure_breaks_no_name_inside_a_word():
    names = ["supercomputers-of-the-west", "x3550-x5675-10"]
    machines = [{"name": name, "cost": 1, "capacity": 4} for name in names]
    axes = costshare.plan({"machines": machines, "users": 5}).plot().axes[0]
    labels = [label.get_text() for label in axes.get_xticklabels()]
    assert labels == ["supercomputers-\nof-the-west", "x3550-x5675-10"]
