"""The days that can occur, with their exact probabilities, and the equilibria of each."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from ...game.attendance import headcount_weights
from ...game.share import Amount
from ...mechanisms import Game
from ..budget import Budget, OutOfReach
from .enumeration import census
from .structural.structure import Structure

MAX_USERS_TOLD_APART = 12
# With more registered users than this, days rarer than 1 in `RARE` are bounded, not solved.
SOLVE_EVERY_DAY_UP_TO = 200
RARE = 10**12
MAX_BITS = 2 * 10**9


class DayKind(NamedTuple):
    """Days that are the same game. Their probability is `weight` over the calendar's `total`."""

    users: int
    enforcers: int
    weight: int
    present: tuple[int, ...] | None = None
    """Who came, where it matters."""


class Calendar:
    """Built-in rules see only how many enforcers and regulars came. A plug-in may see who."""

    def __init__(self, game: Game, budget: Budget) -> None:
        chances = game.chances
        budget.require(2 * _law_seconds(chances))
        self.by_users, self.total = headcount_weights(chances)
        """The weight of all days with 0, 1, ... users."""
        budget.tick()
        uncertain = sum(0 < p < 1 for p in chances)
        by_name = not game.by_seat and uncertain <= MAX_USERS_TOLD_APART
        kinds = _by_name(game, chances) if by_name else _by_headcount(game, chances, budget)
        self.kinds = sorted(kinds, key=lambda day: -day.weight)
        """The days worth solving, the likeliest first."""


def _law_seconds(chances: Sequence[Fraction]) -> float:
    """An estimate for `headcount_weights`, whose numbers grow with every user."""
    seconds, users, bits = 0.0, 1, 0
    for chance, count in Counter(chances).items():
        more = count * math.log2(chance.denominator)
        seconds += count * more * 1e-9 + users * (count + 1) * (1e-7 + bits * more * 1e-12)
        users, bits = users + count, bits + more
    return seconds if users * bits < MAX_BITS else math.inf


def _by_headcount(game: Game, chances: Sequence[Fraction], budget: Budget) -> Iterator[DayKind]:
    cut = len(chances) > SOLVE_EVERY_DAY_UP_TO
    laws, total = [], 1
    for role in (False, True):
        theirs = [p for user, p in zip(game.users, chances, strict=True) if user.enforcer == role]
        weights, whole = headcount_weights(theirs)
        laws.append([(k, w) for k, w in enumerate(weights) if w > (whole // RARE if cut else 0)])
        total *= whole
    rare = total // RARE if cut else 0
    for (regulars, one), (enforcers, other) in product(*laws):
        budget.tick()
        if (weight := one * other) > rare:
            yield DayKind(regulars + enforcers, enforcers, weight)


def _by_name(game: Game, chances: tuple[Fraction, ...]) -> Iterator[DayKind]:
    outcomes = (
        [
            (came, weight)
            for came, weight in ((0, p.denominator - p.numerator), (1, p.numerator))
            if weight
        ]
        for p in chances
    )
    for outcome in product(*outcomes):
        present = tuple(user for user, (came, _) in enumerate(outcome) if came)
        enforcers = sum(game.users[user].enforcer for user in present)
        yield DayKind(len(present), enforcers, math.prod(weight for _, weight in outcome), present)


class DaySolver:
    """The most and the least that equilibria charge on a kind of day."""

    def __init__(self, game: Game, method: str, users: range, budget: Budget) -> None:
        self._game, self._method, self._budget = game, method, budget
        self.methods_used: set[str] = set()
        self._structure = None
        self._reason = OutOfReach("sampling bounds no expectation")
        if method in ("auto", "structural"):
            try:
                self._structure = Structure(game.mechanism, users, budget)
            except OutOfReach as reason:
                self._reason = reason

    def charges(self, day: DayKind) -> list[Amount]:
        """Empty if the day has no equilibrium. Raises `OutOfReach`."""
        self._budget.tick()
        reason = self._reason
        if self._structure:
            try:
                shapes = self._structure.shapes(day.users, day.enforcers)
                self.methods_used.add("structural")
                return [shape.charged for shape in shapes]
            except OutOfReach as failure:
                reason = failure
        if self._method not in ("auto", "enumerate"):
            raise reason
        game = self._game.among(self._present(day))
        _, worst, best = census(game, self._budget)
        self.methods_used.add("enumerate")
        return [game.charged(profile) for profile in (worst, best) if profile is not None]

    def _present(self, day: DayKind) -> list[int]:
        if day.present is not None:
            return list(day.present)
        if not self._game.by_seat:
            raise OutOfReach(
                f"a plug-in is solved for up to {MAX_USERS_TOLD_APART} uncertain users"
            )
        users = self._game.users
        enforcers = [index for index, user in enumerate(users) if user.enforcer]
        regulars = [index for index, user in enumerate(users) if not user.enforcer]
        return sorted(enforcers[: day.enforcers] + regulars[: day.users - day.enforcers])
