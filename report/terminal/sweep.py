"""A sweep in the terminal."""

import math
from collections.abc import Sequence

from ...experiments.sweep.cells import Row
from ..charts.sweep_curves import deficit_of
from ..words.numbers import amount_text, bounds_text, counted
from ..words.shortfall import shortfall_text
from .console import say, show_table

ROWS = 20


def show_sweep(rows: Sequence[Row], varied: Sequence[str], summary: str, everything: bool) -> None:
    say(summary, "bold")
    axes = ["mechanism", *(axis for axis in varied if axis != "mechanism")]
    shown = rows if everything else rows[:: math.ceil(len(rows) / ROWS)]
    prices = {"price of anarchy": "poa"}
    if any(row["replayed_poa_low"] is not None for row in rows):
        prices = {"replayed price of anarchy": "replayed_poa", "by the priors": "poa"}
    if short := any(row["deficit_high"] for row in rows):
        prices["worst cost / optimum"] = next(iter(prices.values())).replace("poa", "cost_poa")
    table = [
        [
            *(str(row[axis]) for axis in axes),
            *(_price(row, key) for key in prices.values()),
            *[shortfall_text(deficit_of([row]))] * short,
            row["status"],
            *(_amount(row[key]) for key in ("moves", "cost", "charged")),
        ]
        for row in shown
    ]
    titles = ["p" if axis == "probability" else axis for axis in axes]
    titles += [*prices, *["bills short by"] * short]
    show_table([*titles, "run", "moves", "cost", "charged"], table, left=[0])
    chance = " p is each user's probability of coming." * ("probability" in axes)
    say(f"The price of anarchy is the worst equilibrium's bills over the optimum.{chance}")
    if len(shown) < len(rows):
        say(f"These are {len(shown)} of {len(rows):,} rows, evenly spaced.")
    if bound := [row for row in rows if row["horizon_binds"]]:
        cells, horizon = counted(len(bound), "cell"), bound[0]["horizon"]
        say(f"In {cells} the horizon of {horizon:,} shaped the plan. Try a larger `horizon`.")
    if failed := [row for row in rows if row["error"]]:
        say(f"{counted(len(failed), 'cell')} failed, the first because {failed[0]['error']}.")


def _amount(value: float | str | None) -> str:
    return "" if value is None else amount_text(float(value))


def _price(row: Row, key: str) -> str:
    low, high = row[f"{key}_low"], row[f"{key}_high"]
    if low is None:
        return "none" if row["stable"] is False else ""
    return bounds_text((float(low), float(high)), row[key] is not None)
