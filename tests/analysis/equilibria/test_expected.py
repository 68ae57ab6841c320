import math
from fractions import Fraction
from itertools import product

import pytest
from games import Spec, cases_with, fleet_of
from naive import NaiveGame, optima

from costshare.analysis.budget import Budget
from costshare.analysis.equilibria import days
from costshare.analysis.equilibria.expectation import solve_expected
from costshare.experiments import solve
from costshare.mechanisms import Mechanism
from costshare.mechanisms.inducing import induce
from costshare.scenarios import load_scenario

FLEET = [[(4, 1), (4, 6)], [(4, 2)]]
UNEQUAL = [Fraction(p) for p in ("1", "1/3", "1", "9/10", "1/2", "1/5", "3/4")]


def by_every_subset(mechanism, fleet, chances, enforcers):
    """The expected PoA, and the probability of a day with no equilibrium."""
    mean = unstable = 0
    for came in product((0, 1), repeat=len(chances)):
        chance = math.prod(p if c else 1 - p for p, c in zip(chances, came, strict=True))
        if not chance:
            continue
        present = [user for user, c in enumerate(came) if c]
        roles = [place for place, user in enumerate(present) if user in enforcers]
        naive = NaiveGame(mechanism, fleet, len(present), roles)
        if not (equilibria := naive.equilibria()):
            unstable += chance
        elif present:
            mean += (
                chance * max(map(naive.charged, equilibria)) / optima(naive.true)[len(present)][0]
            )
        else:
            mean += chance
    return mean, unstable


@cases_with("expected_poa")
def test_reference_expectation(case):
    solution = solve(load_scenario(case["scenario"]))
    assert len(solution.game.enforcers) == case["expected"]["enforcers"]
    assert float(solution.expected_poa) == pytest.approx(case["expected"]["expected_poa"], abs=1e-7)
    assert solution.plan_ratio <= solution.paper_bound


@pytest.mark.parametrize("method", ["structural", "enumerate"])
@pytest.mark.parametrize(
    ("mechanism", "enforcers", "chances"),
    [
        ("enforcer-stochastic", (0, 1, 2, 3), [Fraction(3, 5)] * 6),
        ("enforcer-stochastic", (1, 3, 4, 6), UNEQUAL),
        ("enforcer", (0, 2), UNEQUAL),
        ("equal", (), UNEQUAL),
        ("incremental", (), UNEQUAL),
    ],
)
def test_the_sum_matches_every_subset(mechanism, enforcers, chances, method):
    game = Spec(mechanism, FLEET, len(chances), enforcers).game(probabilities=chances)
    truth, _ = by_every_subset(mechanism, FLEET, chances, enforcers)
    assert solve_expected(game, method).expected_poa == truth


def test_a_day_without_equilibrium_is_not_averaged_away():
    fleet, chances = [[(2, 1), (3, 9)], [(5, 2)]], [Fraction(1, 2)] * 4
    solution = solve_expected(Spec("leader", fleet, 4).game(probabilities=chances))
    _, unstable = by_every_subset("leader", fleet, chances, ())
    assert solution.no_equilibrium_probability == unstable > 0
    assert (solution.stable, solution.expected_poa, solution.expected_poa_bounds) == (
        False,
        None,
        None,
    )


def test_a_plug_in_may_tell_users_apart():
    class Surcharge(Mechanism):
        name = "surcharge"

        def shares(self, machine, users):
            part = machine.cost(len(users)) / len(users)
            return [part + (user.name == "u2") for user in users]

    game = induce(Surcharge, fleet_of([[(4, 1)]]), 3, probabilities=UNEQUAL[3:6])
    assert solve_expected(game).expected_poa == 1 + UNEQUAL[4]


@pytest.mark.parametrize("mechanism", ["enforcer-stochastic", "equal"])
def test_bounds_with_a_cut_tail_hold_the_exact_value(mechanism, monkeypatch):
    game = induce(mechanism, fleet_of(FLEET * 3), 30, probabilities=[Fraction(2, 5)] * 30)
    exact = solve_expected(game)
    monkeypatch.setattr(days, "SOLVE_EVERY_DAY_UP_TO", 0)
    monkeypatch.setattr(days, "RARE", 1000)
    cut = solve_expected(game)
    assert (cut.exact, cut.expected_poa, cut.stable) == (False, None, True)
    assert cut.expected_poa_bounds[0] < exact.expected_poa < cut.expected_poa_bounds[1]
    assert cut.plan_ratio_bounds[0] < exact.plan_ratio < cut.plan_ratio_bounds[1]


def test_a_thousand_users_on_fifty_machines_within_one_per_cent():
    fleet = [[(6 + j % 5, 1 + j), (8, 9 + 2 * j), (8, 30 + 3 * j)] for j in range(50)]
    chances = [Fraction(9, 10)] * 1000
    game = induce("enforcer-stochastic", fleet_of(fleet), 1000, probabilities=chances)
    low, high = solve_expected(game).expected_poa_bounds
    assert 1 < low <= high < low * Fraction(101, 100)


@pytest.mark.parametrize("mechanism", ["enforcer-stochastic", "equal"])
def test_with_no_time_the_theorems_still_bound_the_expectation(mechanism):
    game = induce(mechanism, fleet_of(FLEET * 3), 30, probabilities=[Fraction(2, 5)] * 30)
    bounded = solve_expected(game, time_limit=0)
    assert (bounded.exact, bounded.stable) == (False, True)
    assert 1 < solve_expected(game).expected_poa < bounded.expected_poa_bounds[1] < math.inf


def test_only_likely_days_are_listed():
    game = induce(
        "enforcer-stochastic", fleet_of([[(2000, 1)]]), 2000, probabilities=[Fraction(1, 50)] * 2000
    )
    calendar = days.independent_days(game, True, Budget())
    assert len(calendar.kinds) < 3000 < len(game.enforcers) * 100
    assert 1 - Fraction(sum(day.weight for day in calendar.kinds), calendar.total) < 1e-9
