"""The worst and the best equilibrium of a game in which everyone is present."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

from ...game.errors import InputError, suggest
from ...game.share import Amount, ratio
from ...mechanisms import Game
from ...mechanisms.blame import PluginError
from ...mechanisms.verify import find_deviation
from ..budget import DEFAULT_SECONDS, Budget, OutOfReach
from .enumeration import census, enumeration_seconds
from .sampling import sample_equilibria
from .structural.structure import Structure

METHODS = ("auto", "enumerate", "structural", "sample")
# Below this estimate both exact methods are instant, and enumeration also counts the equilibria.
INSTANT_SECONDS = 0.25

Bounds: TypeAlias = tuple[Amount, Amount]
_Found: TypeAlias = tuple[list[tuple[int, ...]], int | None]


@dataclass(frozen=True)
class Witness:
    """An equilibrium, verified against the plain share rule."""

    profile: tuple[int, ...] = field(repr=False)
    loads: tuple[int, ...] = field(repr=False)
    cost: Amount
    charged: Amount


@dataclass(frozen=True, repr=False)
class Solution:
    """Unless `exact`, `worst` and `best` are only the extremes found, and `poa` and `pos` None."""

    game: Game
    optimum: Fraction
    stable: bool | None
    """Whether a pure equilibrium exists; None if that is not known."""
    exact: bool
    method: str
    worst: Witness | None
    best: Witness | None
    poa_bounds: Bounds | None
    pos_bounds: Bounds | None
    equilibria: int | None
    """Their number, where it was counted."""
    note: str = ""
    """Why no exact method was used."""

    def __repr__(self) -> str:
        return f"Solution({self.game.mechanism.name}: {outline(self.prices[0], self.exact)})"

    @property
    def prices(self) -> tuple[Bounds | None, Bounds | None]:
        return self.poa_bounds, self.pos_bounds

    @property
    def declared_bound(self) -> Amount | None:
        return self.game.poa_bound(len(self.game.users), len(self.game.enforcers))

    @property
    def poa(self) -> Amount | None:
        return self.poa_bounds[0] if self.exact and self.poa_bounds else None

    @property
    def pos(self) -> Amount | None:
        return self.pos_bounds[0] if self.exact and self.pos_bounds else None


def outline(poa: Bounds | None, exact: bool) -> str:
    if poa is None:
        return "no equilibrium"
    return f"PoA {float(poa[0]):.5g}" + ("" if exact else f" to {float(poa[1]):.5g}, not exact")


def check_method(method: str) -> None:
    if method not in METHODS:
        raise InputError(f"there is no method '{method}'", suggest(method, METHODS), "--method")


def solve_game(
    game: Game, method: str = "auto", time_limit: float = DEFAULT_SECONDS, seed: int = 0
) -> Solution:
    """Solve the game with all its users present. Past the exact methods, give bounds."""
    check_method(method)
    if game.probabilities is not None:
        game = game.among(range(len(game.users)))
    budget = Budget(time_limit)
    exact_methods = [method] if method in _EXACT else []
    if method == "auto":
        instant = enumeration_seconds(game) < INSTANT_SECONDS
        exact_methods = ["enumerate", "structural"] if instant else ["structural", "enumerate"]
    reasons = []
    for name in exact_methods:
        try:
            profiles, count = _EXACT[name](game, budget)
        except OutOfReach as reason:
            reasons.append(f"{name}: {reason}")
        else:
            return _exact(game, name, profiles, count)
    return _bounded(game, list(sample_equilibria(game, seed, budget)), "; ".join(reasons))


def _enumerate(game: Game, budget: Budget) -> _Found:
    count, worst, best = census(game, budget)
    return [profile for profile in (worst, best) if profile is not None], count


def _structural(game: Game, budget: Budget) -> _Found:
    users = len(game.users)
    structure = Structure(game.mechanism, range(users, users + 1), budget)
    shapes = sorted(structure.shapes(users, len(game.enforcers)), key=lambda shape: shape.charged)
    return [shape.seats().profile(game) for shape in shapes[-1:] + shapes[:1]], None


_EXACT: dict[str, Callable[[Game, Budget], _Found]] = {
    "enumerate": _enumerate,
    "structural": _structural,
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


def _exact(game: Game, method: str, profiles: list[tuple[int, ...]], count: int | None) -> Solution:
    optimum = game.fleet.optimum(len(game.users))
    if not profiles:
        return Solution(game, optimum, False, True, method, None, None, None, None, 0)
    worst, best = _extremes(game, profiles)
    poa, pos = ratio(worst.charged, optimum), ratio(best.charged, optimum)
    return Solution(game, optimum, True, True, method, worst, best, (poa, poa), (pos, pos), count)


def least_ratio(game: Game) -> Fraction:
    """The built-in rules cover the cost, so they charge at least the optimum. A plug-in may not."""
    return Fraction(int(game.mechanism.proved))


def _bounded(game: Game, profiles: list[tuple[int, ...]], note: str) -> Solution:
    optimum, floor = game.fleet.optimum(len(game.users)), least_ratio(game)
    proven = game.poa_bound(len(game.users), len(game.enforcers))
    ceiling = math.inf if proven is None else proven
    if not profiles:
        span = (floor, ceiling)
        return Solution(game, optimum, None, False, "sample", None, None, span, span, None, note)
    worst, best = _extremes(game, profiles)
    poa, pos = ratio(worst.charged, optimum), ratio(best.charged, optimum)
    if poa > ceiling:
        ceiling, note = math.inf, f"{note}; an equilibrium refutes the declared bound".lstrip("; ")
    bounds = (poa, ceiling), (min(floor, pos), pos)
    return Solution(game, optimum, True, False, "sample", worst, best, *bounds, None, note)
