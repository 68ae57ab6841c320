"""A comparison in the terminal."""

from ...experiments import Comparison
from ..tables.comparison import table_notes, table_rows
from ..words.numbers import counted
from .bills import show_bills
from .console import say
from .game import show_attendance
from .wide_table import show_wide_table


def show_comparison(comparison: Comparison, everything: bool) -> None:
    game = comparison.standings[0].solution.game
    size = f"{counted(len(game.users), 'user')} on {counted(len(game.fleet), 'machine')}"
    say(f"{size}, with the same seeds and starts for every mechanism", "bold")
    show_attendance(game)
    show_wide_table(table_rows(comparison))
    for note in table_notes(comparison):
        say(note)
    for name, reason in comparison.left_out.items():
        say(f"Left out {name}: {reason}.")
    show_bills([standing.bills for standing in comparison.standings], everything)
