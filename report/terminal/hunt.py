"""The finds of `hunt` in the terminal."""

from ...analysis import Solution
from ...experiments.hunt.search import Catch, Hunt
from ...scenarios.loading.from_game import scenario_of
from ..words.numbers import amount_text, bounds_text, counted
from ..words.shortfall import shortfall_text
from .console import say, show_table


def show_hunt(hunt: Hunt, catch: Catch) -> None:
    family = hunt.family
    size = f"{counted(family.users, 'user')} on {counted(family.machines, 'machine')}"
    say(f"{hunt.template.mechanism}: {size} with {family.costs} costs", "bold")
    unstable = f"{catch.unstable:,}" if catch.unstable else "none"
    games = counted(catch.evaluations, "game")
    say(f"Solved {games} exactly, from seed {hunt.seed}; {unstable} had no equilibrium.")
    if not catch.finds:
        return
    best = catch.finds[0]
    if best.poa is None:
        say("A game with no equilibrium, shrunk:", "bold yellow")
    else:
        header = ("find", "PoA", "worst charge", "optimum", "declared bound")
        rows = [_row(*ranked) for ranked in enumerate(catch.finds, start=1)]
        if any(find.deficit for find in catch.finds):
            header += ("true cost / optimum", "bills fall short by")
            for row, find in zip(rows, catch.finds, strict=True):
                row += bounds_text(find.cost_prices, True), shortfall_text(find.deficit_bounds)
        show_table(header, rows, left=())
        say(f"The highest price of anarchy found is {amount_text(best.poa, 5)}:", "bold green")
    for line in scenario_of(best.game).to_yaml().splitlines():
        say(f"    {line}")


def _row(rank: int, find: Solution) -> list[str]:
    amounts = (find.poa, find.worst and find.worst.charged, find.optimum, find.declared_bound)
    return [str(rank), *("none" if value is None else amount_text(value, 5) for value in amounts)]
