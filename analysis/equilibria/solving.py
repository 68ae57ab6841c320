"""Solve a game in which everyone is present: by the first exact method that reaches, or bounds."""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ...game import InputError
from ...game.errors import suggest
from ...game.share import Amount, ratio
from ...mechanisms import Game
from ...mechanisms.blame import PluginError
from ...mechanisms.verify import find_deviation
from ...model.dynamics import Start
from ..budget import DEFAULT_SECONDS, Budget, OutOfReach
from .enumeration import census, enumeration_seconds
from .sampling import sample_equilibria
from .seats.solver import SeatSolver
from .solution import Solution, Witness
from .structural.structure import Structure

METHODS = ("auto", "enumerate", "structural", "seats", "sample")
# Below this estimate every exact method is instant, and enumeration also counts the equilibria.
INSTANT_SECONDS = 0.25
# The part of the time that is kept for sampling, should the seat solver find no witness.
FOR_SAMPLING = 0.1


class _Found(NamedTuple):
    profiles: list[tuple[int, ...]]
    equilibria: int | None = None
    lowest: Amount | None = None
    highest: Amount | None = None
    """Bounds on the charges, where a method ran out of time on that side."""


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
    optimum, budget, reasons = game.fleet.optimum(len(game.users)), Budget(time_limit), []
    with budget.cutting_long_phases():
        for name in _exact_methods(game) if method == "auto" else {method} & set(_EXACT):
            try:
                found = _EXACT[name](game, budget)
                if found.lowest is None and found.highest is None:
                    return _exact(game, optimum, name, found)
            except OutOfReach as reason:
                reasons.append(f"{name}: {reason}")
            else:
                reasons.append(f"{name}: {budget.overrun()}")
                break
        else:
            name, found = "sample", _Found([])
        profiles, witnesses = list(found.profiles), None
        with suppress(OutOfReach):
            if len(profiles) < 2:
                profiles.extend(sample_equilibria(game, seed, budget, start))
        with suppress(OutOfReach):
            witnesses = _extremes(game, profiles) if profiles else None
        return _bounded(game, optimum, name, found, witnesses, reasons)


def _exact_methods(game: Game) -> list[str]:
    by_structure = ["structural"] * game.mechanism.proved + ["seats"]
    if enumeration_seconds(game) < INSTANT_SECONDS:
        return ["enumerate", *by_structure]
    return [*by_structure, "enumerate"]


def _enumerate(game: Game, budget: Budget) -> _Found:
    count, worst, best = census(game, budget)
    return _Found([profile for profile in (worst, best) if profile is not None], count)


def _structural(game: Game, budget: Budget) -> _Found:
    users = len(game.users)
    structure = Structure(game.mechanism, range(users, users + 1), budget)
    shapes = sorted(structure.shapes(users, len(game.enforcers)), key=lambda shape: shape.charged)
    return _Found([shape.seats().profile(game) for shape in shapes[-1:] + shapes[:1]])


def _by_seats(game: Game, budget: Budget) -> _Found:
    day = len(game.users), len(game.enforcers)
    solver = SeatSolver(game, day[0], budget.less(FOR_SAMPLING))
    # The best is mostly the quicker to find, and what it leaves goes to the worst.
    best = solver.extreme(*day, False, Budget(budget.left() / 2))
    if best == (None, None):
        return _Found([])
    worst = solver.extreme(
        *day, True, Budget(budget.left() * (1 if best.shape else 1 - FOR_SAMPLING))
    )
    if worst == (None, None):
        return _Found([])
    if best.bound is not None and worst.bound is None and budget.left() > budget.seconds / 4:
        best = solver.extreme(*day, False, budget)
    profiles = [side.shape.seats().profile(game) for side in (worst, best) if side.shape]
    if best.bound is None and worst.bound is None:
        return _Found(profiles)
    lowest, highest = (
        side.shape.charged if side.shape and side.bound is None else side.bound
        for side in (best, worst)
    )
    return _Found(profiles, None, lowest, highest)


_EXACT: dict[str, Callable[[Game, Budget], _Found]] = {
    "enumerate": _enumerate,
    "structural": _structural,
    "seats": _by_seats,
}


def _extremes(game: Game, profiles: list[tuple[int, ...]]) -> tuple[Witness, Witness]:
    charged = {profile: game.charged(profile) for profile in dict.fromkeys(profiles)}
    worst, best = max(charged, key=charged.__getitem__), min(charged, key=charged.__getitem__)
    witnesses = {}
    for profile in {worst, best}:
        if deviation := find_deviation(game, profile):
            raise PluginError(
                f"under '{game.mechanism.name}' a computed equilibrium failed its check: "
                f"{deviation.user.name} gains on {game.fleet.names[deviation.machine]}",
                "A share rule must give the same answer each time it is asked.",
            )
        loads = game.fleet.loads(profile)
        witnesses[profile] = Witness(
            profile, tuple(loads), game.fleet.cost(loads), charged[profile]
        )
    return witnesses[worst], witnesses[best]


def _exact(game: Game, optimum: Fraction, method: str, found: _Found) -> Solution:
    solved = partial(Solution, game, optimum, treated_as_seat_rule=_established(game, method))
    if not found.profiles:
        return solved(False, True, method, None, None, None, None, 0)
    worst, best = _extremes(game, found.profiles)
    poa, pos = ratio(worst.charged, optimum), ratio(best.charged, optimum)
    return solved(True, True, method, worst, best, (poa, poa), (pos, pos), found.equilibria)


def _established(game: Game, method: str) -> bool:
    return method == "seats" and game.tariffs.presumed


def least_ratio(game: Game) -> Fraction:
    """A rule that is not proved to cover the cost is taken to have no negative share."""
    return Fraction(int(game.mechanism.covers_cost))


NO_NEGATIVE_SHARES = "lower bounds of 0 assume that no share is negative"


def _bounded(
    game: Game,
    optimum: Fraction,
    method: str,
    found: _Found,
    witnesses: tuple[Witness, Witness] | None,
    notes: list[str],
) -> Solution:
    floor = least_ratio(game) if found.lowest is None else ratio(found.lowest, optimum)
    if found.lowest is None and not game.mechanism.proved:
        notes.append(NO_NEGATIVE_SHARES)
    ceiling = own = math.inf if found.highest is None else ratio(found.highest, optimum)
    with suppress(OutOfReach):
        if (declared := game.poa_bound(len(game.users), len(game.enforcers))) is not None:
            ceiling = min(own, declared)
    worst, best = witnesses or (None, None)
    poa_bounds = pos_bounds = (floor, ceiling)
    if worst and best:
        poa, pos = ratio(worst.charged, optimum), ratio(best.charged, optimum)
        if poa > ceiling:
            ceiling = own
            notes.append("an equilibrium refutes the declared bound")
        poa_bounds, pos_bounds = (poa, ceiling), (min(floor, pos), pos)
    stable, note = True if witnesses else None, "; ".join(notes)
    return Solution(
        game,
        optimum,
        stable,
        False,
        method,
        worst,
        best,
        poa_bounds,
        pos_bounds,
        None,
        note,
        _established(game, method),
    )
