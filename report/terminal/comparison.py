"""A comparison in the terminal."""

from collections.abc import Sequence

from ...experiments import Comparison
from ..tables.comparison import table_legend, table_rows
from ..words.numbers import amount_text, counted
from .console import column_widths, console, say, show_table


def show_comparison(comparison: Comparison) -> None:
    games = [standing.solution.game for standing in comparison.standings]
    size = f"{counted(len(games[0].users), 'user')} on {counted(len(games[0].fleet), 'machine')}"
    say(f"{size}, with the same seeds and starts for every mechanism", "bold")
    rows = table_rows(comparison)
    for columns in _fitting(column_widths(rows), console().width):
        header, *body = ([row[column] for column in columns] for row in rows)
        show_table(header, body, left=[0])
    say(table_legend(comparison))
    if rounding := [g.mechanism for g in games if g.mechanism.planning_fleet is not g.fleet]:
        factor = amount_text(rounding[0].rounding_factor, 4)
        say(f"The enforcer mechanisms round costs up to 4-step, by a factor of at most {factor}.")
    for name, reason in comparison.left_out.items():
        say(f"Left out {name}: {reason}.")


def _fitting(widths: Sequence[int], screen: int) -> list[list[int]]:
    """The columns in as many tables as the screen needs, each with the first column."""
    tables = [[0]]
    for column in range(1, len(widths)):
        if tables[-1] != [0] and sum(widths[c] + 2 for c in (*tables[-1], column)) - 2 > screen:
            tables.append([0])
        tables[-1].append(column)
    return tables
