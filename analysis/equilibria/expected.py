"""The expected price of anarchy when users come at random: a sum over the kinds of day."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial

from ...game.share import Amount, ratio
from ...mechanisms import Game
from ...mechanisms.enforcer_stochastic import StochasticProtocol
from ...mechanisms.protocol import EnforcerProtocol
from ..budget import DEFAULT_SECONDS, Budget, OutOfReach
from .days import Calendar, DaySolver
from .solution import Bounds, check_method, least_ratio, outline


@dataclass(frozen=True, repr=False)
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

    def __repr__(self) -> str:
        found = outline(self.prices[0], self.exact)
        return f"ExpectedSolution({self.game.mechanism.name}: {found})"

    @property
    def prices(self) -> tuple[Bounds | None, Bounds | None]:
        return self.expected_poa_bounds, self.expected_pos_bounds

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
        if not (isinstance(self.game.mechanism, StochasticProtocol) and self.game.mechanism.proved):
            return None
        return papers_bound(sum(self.game.chances))

    def _exactly(self, bounds: Bounds | None) -> Amount | None:
        return bounds[0] if self.exact and bounds else None


def papers_bound(expected_users: Fraction | float) -> float:
    """3 ln ñ + 18, and 18 for ñ ≤ 1. It is false for unequal probabilities: see the findings."""
    return 3 * math.log(max(1, expected_users)) + 18


def mended_bound(expected_users: Fraction | float) -> float:
    """6 ln ñ + 16, which is what the paper's proof gives once its lemma is mended."""
    return 6 * math.log(max(1, expected_users)) + 16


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
    budget, floor = Budget(time_limit), least_ratio(game)
    try:
        calendar = Calendar(game, budget)
    except OutOfReach as reason:
        return _only_bounded(game, f"the law of the days: {reason}")
    planned = cache(game.mechanism.plan.cost)
    tabled = game.fleet.optimizer.prepare_up_to(len(game.users))
    optimum = cache(game.fleet.optimum)
    sizes = [day.users for day in calendar.kinds]
    solver = DaySolver(game, method, range(min(sizes), max(sizes) + 1), budget)
    poa, pos, plan_ratio = (_Mean(calendar.total) for _ in range(3))
    unstable, unsolved = 0, list(calendar.by_users)
    note = "days rarer than 1e-12 are bounded, not solved"
    for day in calendar.kinds:
        try:
            charges = solver.charges(day)
        except OutOfReach as reason:
            note = f"some days are bounded, not solved: {reason}"
            continue
        unsolved[day.users] -= day.weight
        if not charges:
            unstable += day.weight
            continue
        poa.add(ratio(max(charges), optimum(day.users)), day.weight)
        pos.add(ratio(min(charges), optimum(day.users)), day.weight)
        plan_ratio.add(ratio(max(charges), planned(day.users)), day.weight)

    left = Fraction(sum(unsolved), calendar.total)
    # Without a table of optima, only the solved days' are at hand.
    ceiling = partial(_bound_with, game) if tabled else lambda _: _bound_on_any_day(game)
    slack = _mean_by_users(ceiling, unsolved, calendar.total)
    bounds = [
        None if unstable else (value + least * left, value + slack)
        for value, least in ((poa.value(), floor), (pos.value(), floor), (plan_ratio.value(), 0))
    ]
    return ExpectedSolution(
        game,
        _mean_by_users(optimum, calendar.by_users, calendar.total) if tabled or not left else None,
        False if unstable else _surely_stable(game) if left else True,
        not left,
        " and ".join(sorted(solver.methods_used)) or "bound",
        bounds[0],
        bounds[1],
        bounds[2],
        Fraction(unstable, calendar.total),
        left,
        note if left else "",
    )


def _only_bounded(game: Game, note: str) -> ExpectedSolution:
    span, nothing = (least_ratio(game), _bound_on_any_day(game)), Fraction(0)
    spans = span, span, (nothing, span[1])
    stable = _surely_stable(game)
    return ExpectedSolution(game, None, stable, False, "bound", *spans, nothing, Fraction(1), note)


def _surely_stable(game: Game) -> bool | None:
    mechanism = game.mechanism
    return (mechanism.always_stable and not mechanism.unchecked) or None


def _mean_by_users(value: Callable[[int], Amount], weights: list[int], total: int) -> Amount:
    mean = _Mean(total)
    for users, weight in enumerate(weights):
        if weight:
            mean.add(value(users), weight)
    return mean.value()


def _bound_with(game: Game, users: int) -> Amount:
    """On the price of anarchy of any day with so many users."""
    sure = sum(game.chances[user.priority] == 1 for user in game.enforcers)
    most = min(users, len(game.enforcers))
    least = min(most, max(sure, users - len(game.users) + len(game.enforcers)))
    # The built-in bounds are highest at one end.
    counts = {least, most} if game.mechanism.proved else range(least, most + 1)
    bounds = (game.poa_bound(users, enforcers) for enforcers in counts)
    return max(math.inf if bound is None else bound for bound in bounds)


def _bound_on_any_day(game: Game) -> Amount:
    mechanism, users = game.mechanism, len(game.users)
    if not mechanism.proved:
        return math.inf
    if not isinstance(mechanism, EnforcerProtocol):
        return Fraction(max(1, users))
    factor = max(mechanism.charge_factor(users, count) for count in (0, len(game.enforcers)))
    # The plan costs less than 4 optima of the rounded costs.
    return math.inf if mechanism.unchecked else 4 * max(1, factor) * mechanism.rounding_factor
