"""Delayed-OPT's answer, in a sentence."""

from ...game.share import ratio
from ...mechanisms import Game
from .numbers import amount_text, counted


def plan_sentence(game: Game) -> str:
    plan, jobs = game.mechanism.plan, game.most_load
    cost, optimum = game.fleet.cost(plan.loads(jobs)), game.fleet.optimum(jobs)
    planned = "" if plan.cost(jobs) == cost else f" ({amount_text(plan.cost(jobs))} as rounded)"
    caveat = " Both ignore the jobs' sizes and lists of machines." * (not game.alike)
    return (
        f"Delayed-OPT puts {counted(jobs, 'job' if game.alike else 'slot')} on "
        f"{counted(sum(map(bool, plan.loads(jobs))), 'machine')} for {amount_text(cost)}{planned}, "
        f"{amount_text(ratio(cost, optimum), 4)} × the optimum of {amount_text(optimum)}.{caveat}"
    )
