"""Solve a game in which everyone is present: by the first exact method that reaches, or bounds."""

import math
from contextlib import suppress
from fractions import Fraction

from ...game import InputError
from ...game.errors import suggest
from ...game.share import Amount, ratio
from ...mechanisms import Game
from ...model.dynamics import Start
from ..budget import DEFAULT_SECONDS, Budget, OutOfReach
from .finding import EXACT, Found, exact_methods, witness_of
from .goals import Goal, goals_needed
from .sampling import sample_equilibria
from .solution import Bounds, Solution, Witness

METHODS = ("auto", "enumerate", "structural", "seats", "sample")
NO_NEGATIVE_SHARES = "lower bounds of 0 assume that no share is negative"


def check_method(method: str) -> None:
    if method not in METHODS:
        raise InputError(f"there is no method '{method}'", suggest(method, METHODS), "--method")


def solve_game(
    game: Game,
    method: str = "auto",
    time_limit: float = DEFAULT_SECONDS,
    seed: int = 0,
    start: Start = "random",
) -> Solution:
    """Solve the game with all its users present. `seed` and `start` matter only to sampling."""
    check_method(method)
    if game.probabilities is not None:
        game = game.among(range(len(game.users)))
    budget, notes = Budget(time_limit), []
    optimum = game.fleet.optimum(game.load)
    with budget.cutting_long_phases():
        for name in exact_methods(game) if method == "auto" else {method} & set(EXACT):
            try:
                found = EXACT[name](game, budget)
            except OutOfReach as reason:
                notes.append(f"{name}: {reason}")
            else:
                notes = [*notes, f"{name}: {budget.overrun()}"] if found.limits else []
                break
        else:
            name, found = "sample", _nothing_known(game, notes)
        if found.limits.keys() & {Goal.WORST, Goal.BEST} and len(found.witnesses) < 2:
            _add_samples(found.witnesses, game, seed, budget, start)
        return _solution(game, optimum, name, found, notes)


def least_ratio(game: Game) -> Fraction:
    """A rule that is not proved to cover the cost is taken to have no negative share."""
    return Fraction(int(game.covers_cost))


def _nothing_known(game: Game, notes: list[str]) -> Found:
    if not game.mechanism.proved:
        notes.append(NO_NEGATIVE_SHARES)
    goals = goals_needed(game.mechanism.budget_balanced, game.covers_cost)
    limits: dict[Goal, Amount] = dict.fromkeys(goals, math.inf)
    limits[Goal.BEST] = least_ratio(game) * game.fleet.optimum(game.load)
    return Found([], limits, goals)


def _add_samples(
    witnesses: list[Witness], game: Game, seed: int, budget: Budget, start: Start
) -> None:
    """Only those that beat all before them are verified once more, and kept."""
    with suppress(OutOfReach):
        for profile in sample_equilibria(game, seed, budget, start):
            totals = game.charged(profile), game.cost(profile)
            if not witnesses or any(
                goal.sign * goal.of(*totals) > goal.sign * _extreme(witnesses, goal)[1]
                for goal in Goal
            ):
                witnesses.append(witness_of(game, profile))


def _extreme(witnesses: list[Witness], goal: Goal) -> tuple[Witness, Amount]:
    valued = ((witness, goal.of(witness.charged, witness.cost)) for witness in witnesses)
    return max(valued, key=lambda pair: goal.sign * pair[1])


def _solution(
    game: Game, optimum: Fraction, method: str, found: Found, notes: list[str]
) -> Solution:
    exact = not found.limits.keys() & {Goal.WORST, Goal.BEST}
    established = method == "seats" and game.tariffs.presumed
    if exact and not found.witnesses:
        return Solution(game, optimum, False, True, method, *[None] * 4, 0, "", established)
    extremes = {goal: _extreme(found.witnesses, goal) for goal in Goal if found.witnesses}
    reached = {goal: value for goal, (_, value) in extremes.items()}
    limits = reached | found.limits
    floor, ceiling = (ratio(limits[goal], optimum) for goal in (Goal.BEST, Goal.WORST))
    poa, pos = floor, ceiling
    if reached:
        poa, pos = (ratio(reached[goal], optimum) for goal in (Goal.WORST, Goal.BEST))
    if not exact:
        ceiling = _with_declared_bound(game, poa, ceiling, notes)
    costliest: Amount = ratio(limits.get(Goal.COSTLIEST, math.inf), optimum)
    if Goal.COSTLIEST not in found.goals:
        costliest = ceiling
    elif Goal.SHORTEST not in found.goals:
        costliest = min(costliest, ceiling)
    deficit: Bounds = (
        max(Fraction(0), reached.get(Goal.SHORTEST, 0)),
        max(Fraction(0), limits[Goal.SHORTEST] if Goal.SHORTEST in found.goals else 0),
    )
    worst, best, dearest, shortest = (extremes[goal][0] if extremes else None for goal in Goal)
    return Solution(
        game,
        optimum,
        stable=True if reached else None,
        exact=exact,
        method=method,
        worst=worst,
        best=best,
        poa_bounds=(poa, ceiling),
        pos_bounds=(min(floor, pos), pos if reached else ceiling),
        equilibria=found.equilibria,
        note="; ".join(notes),
        treated_as_seat_rule=established,
        cost_poa_bounds=(ratio(reached.get(Goal.COSTLIEST, optimum), optimum), costliest),
        deficit_bounds=deficit,
        costliest=dearest,
        shortest=shortest if deficit[0] else None,
    )


def _with_declared_bound(game: Game, reached: Amount, ceiling: Amount, notes: list[str]) -> Amount:
    with suppress(OutOfReach):
        declared = game.poa_bound(game.load, len(game.enforcers))
        if declared is not None and declared >= reached:
            return min(ceiling, declared)
        if declared is not None:
            notes.append("an equilibrium refutes the declared bound")
    return ceiling
