"""Delayed-OPT's plan, in the manner of the paper's Figure 1."""

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from ...game.plan import Plan, Segment
from ..words.numbers import amount_text
from .canvas import Drawing, drawing, folded

MOST_MACHINES, MOST_THRESHOLDS, MOST_SEGMENTS = 12, 14, 200
NUMBERED_SEATS = 24
"""In machines up to this tall each seat shows its job; beyond, a segment shows its range."""
_WIDTH, _FILL = 0.42, "#cfe6f5"
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def draw_plan(plan: Plan, jobs: int) -> Drawing:
    """Machines as columns, in which a number is a job's place in the order of arrival."""
    loads = plan.loads(jobs)
    arrivals: list[list[int]] = [[] for _ in loads]
    for job, machine in enumerate(plan.machine_of_each_job(jobs), 1):
        arrivals[machine].append(job)
    by_first_use = sorted(range(len(loads)), key=lambda j: plan.segment_at(j, 1).order)
    shown = sorted(by_first_use[:MOST_MACHINES])
    tallest = max(plan.fleet[machine].capacity for machine in shown)
    height = min(tallest, max(12, round(1.15 * max(loads[machine] for machine in shown))))
    names = [folded(plan.fleet.names[machine], 14) for machine in shown]
    pitch = max(1.05, 0.075 * max(map(len, "\n".join(names).split("\n"))))
    inches = 2.3 + max(1.6, pitch * len(shown)), 1.1 + max(2.0, 0.24 * min(height, NUMBERED_SEATS))
    with drawing(*inches) as figure:
        axes, margin = figure.subplots(1, 2, width_ratios=[inches[0] - 2.3, 1.3])
        for column, machine in enumerate(shown):
            _draw_machine(axes, plan, machine, arrivals[machine], column, height)
        axes.set_xticks(range(len(shown)), names, fontsize=8)
        axes.tick_params("x", length=0)
        axes.set_xlim(-0.4, len(shown) - 0.15)
        axes.set_ylim(0, height * 1.06)
        axes.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 4, 5, 10]))
        axes.set_ylabel("load")
        some = f" (the first {len(shown)} that the plan uses, of {len(loads):,})"
        axes.set_xlabel("machine" + some * (len(shown) < len(loads)))
        _list_thresholds(margin, plan.thresholds)
    return figure


def _draw_machine(
    axes: Axes, plan: Plan, machine: int, jobs: list[int], column: int, height: int
) -> None:
    left, capacity = column - _WIDTH / 2, plan.fleet[machine].capacity
    top = min(height, capacity)
    axes.add_patch(Rectangle((left, 0), _WIDTH, len(jobs), facecolor=_FILL))
    axes.vlines([left, left + _WIDTH], 0, top, color="black", linewidth=0.8)
    if top < capacity:
        axes.text(column, top, "⋮", ha="center", va="bottom")
    if height <= NUMBERED_SEATS:
        for seat, job in enumerate(jobs):
            axes.text(column, seat + 0.5, str(job), ha="center", va="center", fontsize=8)
    segments = _segments_below(plan, machine, top)
    ends = [segment.end for segment in segments if segment.end <= top]
    thickness = 1.4 if len(ends) <= NUMBERED_SEATS else 0.3
    axes.hlines(ends, left, left + _WIDTH, color="black", linewidth=thickness)
    line, free_from = height / max(8, min(height, NUMBERED_SEATS)), 0.0
    for segment in segments:
        end = min(segment.end, top)
        middle, roomy = (segment.start + end) / 2, end - segment.start >= 1.5 * line
        if middle >= free_from:
            cost = amount_text(segment.cost.amount, 4)
            label = f"φ={segment.order}" + ("\n" if roomy else " ") + f"c={cost}"
            axes.text(left + _WIDTH + 0.04, middle, label, va="center", size=7 if roomy else 5.5)
            free_from = middle + 0.8 * line
        inside = jobs[segment.start : segment.end]
        if inside and roomy and height > NUMBERED_SEATS:
            span = f"{inside[0]}–\n{inside[-1]}" if len(inside) > 1 else str(inside[0])
            axes.text(column, middle, span, ha="center", va="center", fontsize=7)


def _segments_below(plan: Plan, machine: int, top: int) -> list[Segment]:
    """Of very many, an evenly spaced few."""
    ends = plan.fleet.costs[machine].ends[: plan.fleet.costs[machine].segment(top) + 1]
    return [plan.segment_at(machine, end) for end in ends[:: len(ends) // MOST_SEGMENTS + 1]]


def _list_thresholds(axes: Axes, thresholds: list[int]) -> None:
    lines = [f"a{str(k).translate(_SUBSCRIPTS)} = {a:,}" for k, a in enumerate(thresholds)]
    if len(lines) > MOST_THRESHOLDS:
        lines[MOST_THRESHOLDS - 4 : -3] = ["⋮"]
    axes.axis("off")
    axes.axvline(0.02, color="#2b6a3f", linestyle="--", linewidth=1)
    axes.set_xlim(0, 1)
    spacing = 1.7 if len(lines) <= 8 else 1.1
    axes.text(0.12, 0.02, "\n".join(["thresholds", *reversed(lines)]), linespacing=spacing, size=8)
