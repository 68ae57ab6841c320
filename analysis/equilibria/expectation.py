"""The expected price of anarchy when users come at random: a sum over the kinds of day."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache

from ...game.plan import Plan
from ...game.share import Amount, ratio
from ...mechanisms import Game
from ...mechanisms.protocol import EnforcerProtocol
from ..budget import DEFAULT_SECONDS, Budget, OutOfReach
from .day_solver import DaySolver
from .days import Calendar, independent_days, logged_days
from .expected_solution import ExpectedSolution
from .solving import NO_NEGATIVE_SHARES, check_method, least_ratio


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
    """Solve a log's days, then the likeliest. Those that are left get a proven bound."""
    check_method(method)
    budget = Budget(time_limit)
    solver, replayed = DaySolver(game, method, budget), None
    logged = logged_days(game, solver.by_seat) if game.history else None
    try:
        independent, note = independent_days(game, solver.by_seat, budget), ""
    except OutOfReach as reason:
        independent, note = None, f"the law of the days: {reason}"
    if sizes := [day.users for days in (logged, independent) if days for day in days.kinds]:
        solver.prepare(range(min(sizes), max(sizes) + 1))
    if logged:
        replayed = _mean_over(logged, game, solver)
    expected = _mean_over(independent, game, solver) if independent else _only_bounded(game, note)
    return replace(expected, replayed=replayed)


def _mean_over(calendar: Calendar, game: Game, solver: DaySolver) -> ExpectedSolution:
    planned, optimum = cache(game.mechanism.plan.cost), cache(game.fleet.optimum)
    tabled = game.fleet.optimizer.prepare_up_to(game.most_users)
    total = calendar.total
    poa, pos, plan_ratio = (_Mean(total) for _ in range(3))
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

    left, floor, known = Fraction(sum(unsolved), total), least_ratio(game), solver.charge_bounds

    def ceiling(users: int) -> Amount:
        if not tabled:  # only the solved days' optima are at hand
            return _bound_on_any_day(game)
        own = math.inf if known is None else max(Fraction(0), ratio(known[1], optimum(users)))
        return min(_bound_with(game, users), own) if users else Fraction(1)

    slack = _mean_by_users(ceiling, unsolved, total)
    if known and known[0] < 0:
        floor = known[0] / Plan(game.fleet).unit  # no optimum above 0 is less than the unit
    elif not (known or game.mechanism.proved):
        note += f"; {NO_NEGATIVE_SHARES}"
    floors = ((poa.value(), floor), (pos.value(), floor), (plan_ratio.value(), min(0, floor)))
    bounds = [
        None if unstable else (value + least * left, value + slack) for value, least in floors
    ]
    return ExpectedSolution(
        game,
        _mean_by_users(optimum, calendar.by_users, total) if tabled or not left else None,
        False if unstable else _surely_stable(game) if left else True,
        not left,
        " and ".join(sorted(solver.methods_used)) or "bound",
        bounds[0],
        bounds[1],
        bounds[2],
        Fraction(unstable, total),
        left,
        note if left else "",
        game.tariffs.presumed and solver.by_seat,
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
        return Fraction(max(1, users)) if mechanism.budget_balanced else math.inf
    factor = max(mechanism.charge_factor(users, count) for count in (0, len(game.enforcers)))
    # The plan costs less than 4 optima of the rounded costs.
    return math.inf if mechanism.unchecked else 4 * max(1, factor) * mechanism.rounding_factor
