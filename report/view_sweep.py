"""A sweep's rows: as plain data, as CSV and in the terminal."""

import math
from collections.abc import Sequence
from fractions import Fraction

from ..experiments.sweep_cells import COLUMNS, Row
from .cells import csv_text
from .results import number
from .text import amount_text, bounds_text, counted, say, show_table

ROWS = 20


def plain_row(row: Row) -> Row:
    """With every amount as JSON holds it."""
    return {
        key: number(value) if isinstance(value, Fraction | float) else value
        for key, value in row.items()
    }


def sweep_csv(rows: Sequence[Row]) -> str:
    return csv_text(COLUMNS, (row.values() for row in rows))


def show_sweep(rows: Sequence[Row], varied: Sequence[str], summary: str, saved: bool) -> None:
    say(summary, "bold")
    axes = ["mechanism", *(axis for axis in varied if axis != "mechanism")]
    shown = rows[:: math.ceil(len(rows) / ROWS)]
    table = [
        [
            *(str(row[axis]) for axis in axes),
            _poa(row),
            row["status"],
            *(_amount(row[key]) for key in ("moves", "cost", "charged")),
        ]
        for row in shown
    ]
    titles = ["p" if axis == "probability" else axis for axis in axes]
    show_table([*titles, "PoA", "run", "moves", "cost", "charged"], table, left=[0])
    if len(shown) < len(rows):
        say(f"These are {len(shown)} of {len(rows):,} rows, evenly spaced.")
    if failed := [row for row in rows if row["error"]]:
        say(f"{counted(len(failed), 'cell')} failed, the first because {failed[0]['error']}.")
    if not saved:
        say("Add --out DIR to save every row as CSV, with a plot, and to be able to resume.")


def _amount(value: float | str | None) -> str:
    return "" if value is None else amount_text(float(value))


def _poa(row: Row) -> str:
    if row["poa_low"] is None:
        return "none" if row["stable"] is False else ""
    return bounds_text((float(row["poa_low"]), float(row["poa_high"])), row["exact"])
