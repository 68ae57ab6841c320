"""Draw the figure of "Dynamics" again: `python docs/images/schedulers.py`."""

from pathlib import Path

import numpy as np

import costshare
from costshare.report.charts.shapes import COLOURS
from costshare.report.figures.canvas import drawing

HERE = Path(__file__).parent
scenario = costshare.load_scenario(HERE.parents[1] / "scenarios/datacenter.yaml")
fleet = scenario.fleet

with drawing(7, 4.6) as figure:
    costs, strain = figure.subplots(2, 1, sharex=True, height_ratios=[2, 1])
    styles = zip(("random", "urgent", "guided"), COLOURS, (2.15, 2.1, 2.05), strict=False)
    for scheduler, colour, row in styles:
        run = costshare.simulate(scenario, "enforcer", scheduler=scheduler, restarts=0)
        loads, rows = fleet.loads(run.start), []
        for event in run.attempts[-1].events:
            loads[event.source] -= 1
            loads[event.target] += 1
            over = (load - machine.capacity for load, machine in zip(loads, fleet, strict=True))
            rows.append((fleet.cost(loads) / run.optimum, sum(max(0, jobs) for jobs in over)))
        cost, excess = np.array(rows, float).T
        moves = np.arange(1, len(rows) + 1)
        ending = "settles after" if run.status == "equilibrium" else "unsettled after"
        label, finite = f"{scheduler}: {ending} {run.moves:,} moves", np.isfinite(cost)
        costs.plot(moves[finite], cost[finite], color=colour, label=label)
        costs.plot(moves[~finite], [row] * sum(~finite), "|", color=colour, markersize=3)
        strain.plot(moves, excess, color=colour, linewidth=0.8)
        if run.status == "equilibrium":
            costs.plot(moves[-1], cost[-1], "o", color=colour)
    costs.set(ylabel="cost / optimum", xscale="log", xlim=(10, None))
    costs.axhspan(2, 2.2, color="#ececec", zorder=0)
    costs.set_yticks([1, 1.25, 1.5, 1.75, 2.1], ["1", "1.25", "1.5", "1.75", "∞"])
    costs.legend(loc="lower left")
    strain.set(xlabel="moves (log scale)", ylabel="jobs over capacity")
    strain.xaxis.set_major_formatter("{x:,.0f}")
    strain.yaxis.get_major_locator().set_params(integer=True)
figure.write(HERE / "schedulers.png")
