"""The lines that open every answer in the terminal: which game this is."""

from ...game.attendance import chance_of_two_or_fewer
from ...mechanisms import Game
from ..words.numbers import amount_text, counted, some_of
from .console import say


def show_game(game: Game) -> None:
    users = counted(len(game.users), "user" if game.probabilities is None else "registered user")
    if game.probabilities is not None:
        users += f" ({amount_text(sum(game.probabilities), 4)} expected)"
    say(f"{game.mechanism.name}: {users} on {counted(len(game.fleet), 'machine')}", "bold")
    if game.enforcers:
        names = some_of([user.name for user in game.enforcers])
        say(f"{counted(len(game.enforcers), 'enforcer')}: {names} ({game.enforcer_reason}).")
    if game.probabilities is not None and game.mechanism.enforcers_needed is None:
        chance = chance_of_two_or_fewer([game.probabilities[u.priority] for u in game.enforcers])
        say(f"A day with two or fewer enforcers has probability {chance:.3g}.")
    if game.mechanism.planning_fleet is not game.fleet:
        factor = amount_text(game.mechanism.rounding_factor, 4)
        say(f"Costs were rounded up to 4-step, by a factor of at most {factor}.")
    if game.mechanism.unchecked:
        say("Unchecked: the share rule is applied as it stands, whatever the paper's conditions.")
