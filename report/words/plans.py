"""Delayed-OPT's answer, in a sentence."""

from ...game.share import ratio
from ...mechanisms import Game
from .numbers import amount_text, counted


def plan_sentence(game: Game) -> str:
    plan, jobs = game.mechanism.plan, game.most_load
    cost, optimum = game.fleet.cost(plan.loads(jobs)), game.fleet.optimum(jobs)
    planned = "" if plan.cost(jobs) == cost else f" ({amount_text(plan.cost(jobs))} as rounded)"
    caveat = " Both ignore the jobs' sizes and lists of machines." * (not game.alike)
    what = counted(jobs, "job" if game.alike else "slot")
    machines = counted(sum(map(bool, plan.loads(jobs))), "machine")
    times = f"{amount_text(ratio(cost, optimum), 4)} times the optimum of {amount_text(optimum)}"
    return (
        f"The plan, which never moves a job, puts {what} on {machines} for a cost of"
        f" {amount_text(cost)}{planned}, {'which is the optimum' if cost == optimum else times}."
        f"{caveat}"
    )
