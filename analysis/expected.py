"""The expected price of anarchy when users come at random: a sum over the kinds of day."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from ..game.share import Amount, ratio
from ..mechanisms import Game
from ..mechanisms.enforcer_stochastic import StochasticProtocol
from ..mechanisms.positional import is_positional
from .budget import DEFAULT_SECONDS, Budget, OutOfReach
from .days import Calendar, DayKind, DaySolver
from .solution import Bounds, check_method, least_ratio

# With more registered users than this, days rarer than 1 in `RARE` are bounded, not solved.
SOLVE_EVERY_DAY_UP_TO = 200
RARE = 10**12


@dataclass(frozen=True)
class ExpectedSolution:
    """Expectations over the days. They are None if some day has no equilibrium."""

    game: Game
    optimum: Amount | None
    """The expected optimal cost."""
    stable: bool | None
    exact: bool
    method: str
    expected_poa_bounds: Bounds | None
    expected_pos_bounds: Bounds | None
    plan_ratio_bounds: Bounds | None
    """Of the worst charge over Delayed-OPT's cost, which is what the paper bounds."""
    no_equilibrium_probability: Fraction
    unsolved_probability: Fraction
    note: str = ""

    @property
    def expected_poa(self) -> Amount | None:
        return self._exactly(self.expected_poa_bounds)

    @property
    def expected_pos(self) -> Amount | None:
        return self._exactly(self.expected_pos_bounds)

    @property
    def plan_ratio(self) -> Amount | None:
        return self._exactly(self.plan_ratio_bounds)

    @property
    def paper_bound(self) -> float | None:
        """What the paper states as the bound on `plan_ratio`, for `enforcer-stochastic`."""
        if not isinstance(self.game.mechanism, StochasticProtocol):
            return None
        return papers_bound(sum(self.game.probabilities or [len(self.game.users)]))

    def _exactly(self, bounds: Bounds | None) -> Amount | None:
        return bounds[0] if self.exact and bounds else None


def papers_bound(expected_users: Fraction | int) -> float:
    """3 ln ñ + 18, and 18 for ñ ≤ 1. Its proof has a gap: see docs/findings.md."""
    return 3 * math.log(max(1, expected_users)) + 18


class _Mean:
    """A weighted sum that adds up the huge whole weights of equal values first."""

    def __init__(self, total: int) -> None:
        self._total = total
        self._weights: dict[Amount, int] = defaultdict(int)

    def add(self, value: Amount, weight: int) -> None:
        self._weights[value] += weight

    def value(self) -> Amount:
        if math.inf in self._weights:
            return math.inf
        by_denominator: dict[int, int] = defaultdict(int)
        for value, weight in self._weights.items():
            above, below = value.as_integer_ratio()
            by_denominator[below] += above * weight
        common = math.lcm(*by_denominator)
        whole = sum(above * (common // below) for below, above in by_denominator.items())
        return Fraction(whole, common * self._total)


def solve_expected(
    game: Game, method: str = "auto", time_limit: float = DEFAULT_SECONDS
) -> ExpectedSolution:
    """Solve the likeliest days first. Those that are left get the mechanism's proven bound."""
    check_method(method)
    budget, floor, nothing = Budget(time_limit), least_ratio(game), Fraction(0)
    try:
        calendar = Calendar(game, budget)
    except OutOfReach as reason:
        spans = (floor, math.inf), (floor, math.inf), (nothing, math.inf)
        note = f"the law of the days: {reason}"
        return ExpectedSolution(
            game, None, None, False, "bound", *spans, nothing, Fraction(1), note
        )
    rare = calendar.total // RARE if len(game.users) > SOLVE_EVERY_DAY_UP_TO else 0
    likely = sorted((day for day in calendar.kinds if day.weight > rare), key=lambda d: -d.weight)
    unsolved = [day for day in calendar.kinds if day.weight <= rare]
    note = "days rarer than 1e-12 are bounded, not solved" if unsolved else ""
    sizes = [day.users for day in likely]
    solver = DaySolver(game, method, range(min(sizes), max(sizes) + 1), budget)
    optimum, planned = cache(game.fleet.optimum), cache(game.mechanism.plan.cost)
    poa, pos, plan_ratio = (_Mean(calendar.total) for _ in range(3))
    unstable = 0
    for day in likely:
        try:
            charges = solver.charges(day)
        except OutOfReach as reason:
            unsolved.append(day)
            note = f"some days are bounded, not solved: {reason}"
            continue
        if not charges:
            unstable += day.weight
            continue
        poa.add(ratio(max(charges), optimum(day.users)), day.weight)
        pos.add(ratio(min(charges), optimum(day.users)), day.weight)
        plan_ratio.add(ratio(max(charges), planned(day.users)), day.weight)

    left = Fraction(sum(day.weight for day in unsolved), calendar.total)
    slack = _most_from(game, unsolved, calendar.total)
    bounds = [
        None if unstable else (value + least * left, value + slack)
        for value, least in ((poa.value(), floor), (pos.value(), floor), (plan_ratio.value(), 0))
    ]
    return ExpectedSolution(
        game,
        _expected_optimum(calendar, optimum),
        False if unstable else None if unsolved and not _always_stable(game) else True,
        not unsolved,
        " and ".join(sorted(solver.methods_used)) or "bound",
        bounds[0],
        bounds[1],
        bounds[2],
        Fraction(unstable, calendar.total),
        left,
        note,
    )


def _always_stable(game: Game) -> bool:
    mechanism = game.mechanism
    return is_positional(mechanism) and mechanism.always_stable and not mechanism.unchecked


def _expected_optimum(calendar: Calendar, optimum: Callable[[int], Fraction]) -> Amount:
    weights: dict[int, int] = defaultdict(int)
    for day in calendar.kinds:
        weights[day.users] += day.weight
    mean = _Mean(calendar.total)
    for users, weight in weights.items():
        mean.add(optimum(users), weight)
    return mean.value()


def _most_from(game: Game, days: list[DayKind], total: int) -> Amount:
    """The most that these days can add to an expected ratio."""
    by_users: dict[int, list[DayKind]] = defaultdict(list)
    for day in days:
        by_users[day.users].append(day)
    most = _Mean(total)
    for users, alike in by_users.items():
        counts = {day.enforcers for day in alike}
        if is_positional(game.mechanism):
            counts = {min(counts), max(counts)}  # the built-in bounds are highest at the ends
        bounds = [game.poa_bound(users, enforcers) for enforcers in counts]
        highest = max(math.inf if bound is None else bound for bound in bounds)
        most.add(highest, sum(day.weight for day in alike))
    return most.value()
