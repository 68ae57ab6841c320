"""The exact solver for seat rules, against reference answers, enumeration and the theorems."""

import math
from contextlib import suppress
from fractions import Fraction
from itertools import accumulate
from random import Random

import pytest
from games import MECHANISMS, PROTOCOLS, Spec, fleet_of, rule_only, specs
from hypothesis import given, settings
from hypothesis import strategies as st
from rules import REFERENCE, RULES, Seniority, table_games

from costshare import load_scenario
from costshare.analysis.budget import Budget
from costshare.analysis.equilibria.goals import Goal
from costshare.analysis.equilibria.seats import levels, solver
from costshare.analysis.equilibria.solving import solve_game
from costshare.mechanisms import SeatRule
from costshare.mechanisms.inducing import induce


def extremes(solution):
    assert solution.exact
    return solution.stable and (solution.worst.charged, solution.best.charged)


def all_extremes(solution):
    assert None not in (solution.deficit, solution.cost_poa) or not solution.stable
    return extremes(solution), solution.cost_poa, solution.deficit


def reference_game(name):
    document = REFERENCE[name]["scenario"]
    return load_scenario(document | {"mechanism": RULES[document["mechanism"]]}).game()


@pytest.mark.parametrize("name", REFERENCE)
def test_the_reference_answers(name):
    solution, expected = (
        solve_game(reference_game(name), "seats", math.inf),
        REFERENCE[name]["expected"],
    )
    assert solution.optimum == expected["optimum"]
    charges = [expected.get(key) for key in ("worst_charged", "best_charged")]
    assert extremes(solution) == (expected["stable"] and tuple(map(Fraction, charges)))


@settings(max_examples=300)
@given(game=table_games(), quick=st.booleans())
def test_random_tables_of_shares_agree_with_enumeration(game, quick):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver, "MOST_CELLS", solver.MOST_CELLS * quick)
        patch.setattr(levels, "MOST_CLIMB_SPLITS", math.inf)
        truth = solve_game(rule_only(game), "enumerate")
        assert extremes(solve_game(game, "seats")) == extremes(truth)
    listed = solve_game(game, "enumerate")
    assert (listed.equilibria, extremes(listed)) == (truth.equilibria, extremes(truth))


@pytest.mark.parametrize("mechanism", [*MECHANISMS, "flat"])
@settings(max_examples=25)
@given(data=st.data())
def test_it_agrees_with_each_specialised_solver(mechanism, data):
    game = data.draw(specs(mechanism, most_users=30, most_machines=5)).game()
    assert all_extremes(solve_game(game, "seats")) == all_extremes(solve_game(game, "structural"))


@pytest.mark.parametrize("mechanism", PROTOCOLS)
@pytest.mark.parametrize("seed", range(10))
def test_it_confirms_the_theorems_answers_on_a_hundred_users(mechanism, seed):
    dice = Random(seed)
    segments, lengths = (1, (12, 20)) if mechanism == "enforcer-capacitated" else (3, (4, 6))
    fleet = [
        [
            (dice.randint(*lengths), cost)
            for cost in accumulate(dice.choices(range(1, 30), k=segments))
        ]
        for _ in range(9)
    ]
    enforcers = seed % 5 if mechanism == "enforcer-stochastic" else 2
    game = Spec(mechanism, fleet, 100 + seed % 8, tuple(range(enforcers))).game()
    by_seats = solve_game(game, "seats", math.inf)
    assert all_extremes(by_seats) == all_extremes(solve_game(game, "structural"))


@pytest.mark.parametrize("seed", range(6))
def test_no_float_decides_between_charges_that_differ_in_the_sixtieth_digit(seed, monkeypatch):
    class Fine(SeatRule):
        name = "fine"

        def share(self, seat):
            dice = Random(f"{seed} {seat.machine.index} {seat.load}")
            return seat.machine.cost(seat.load) / seat.load + Fraction(
                dice.randrange(10**30), 10**90
            )

    game = induce(Fine, fleet_of([[(3, 6)], [(3, 6)], [(3, 6)], [(3, 6)]]), 6)
    truth = extremes(solve_game(game, "enumerate"))
    assert extremes(solve_game(game, "seats")) == truth
    assert truth[0] != truth[1]
    monkeypatch.setattr(solver, "MOST_CELLS", 0)
    assert extremes(solve_game(game, "seats")) == truth


def test_out_of_time_it_gives_its_own_bounds_around_the_truth(monkeypatch):
    game = reference_game("seniority-20")
    assert isinstance(game.mechanism, Seniority)
    extreme = solver.SeatSolver.extreme

    def hurried(self, users, enforcers, goal, budget):
        return extreme(self, users, enforcers, goal, Budget(-1) if goal is Goal.WORST else budget)

    monkeypatch.setattr(solver.SeatSolver, "extreme", hurried)
    solution = solve_game(game)
    assert (solution.exact, solution.poa, solution.method) == (False, None, "seats")
    low, high = (bound * solution.optimum for bound in solution.poa_bounds)
    assert low == solution.worst.charged <= 640 <= high < math.inf
    assert solution.pos_bounds == (1, 1)


def test_building_the_integer_program_minds_the_time():
    game = reference_game("seniority-20")
    seats = solver.SeatSolver(game, 20, Budget())
    weights = seats._objective(Goal.WORST).weights
    assert seats._by_program(20, len(game.enforcers), weights, Budget(-1)).bound == math.inf
    assert seats._program is None


def test_a_rebate_on_free_machines_is_no_infinite_price():
    rebate = type("Rebate", (SeatRule,), {"name": "rebate", "share": lambda self, seat: -1})
    solution = solve_game(induce(rebate, fleet_of([[(4, 0)]] * 2), 3), "seats")
    assert (solution.worst.charged, solution.poa) == (-3, 1)


def test_machines_whose_answers_agree_are_merged_and_no_others():
    class Copy(SeatRule):
        name = "copy"

        def share(self, seat):
            return seat.machine.cost(seat.load) / seat.load

    fleet = fleet_of([[(10, 3), (10, 7)], [(30, 11)]] * 15)
    assert len(solver.SeatSolver(induce(Copy, fleet, 500), 500, Budget())._kinds) == 2
    assert extremes(solve_game(induce(Copy, fleet, 500))) == extremes(
        solve_game(induce("equal", fleet, 500))
    )

    class Wary(Copy):
        def share(self, seat):
            with suppress(TypeError):
                return super().share(seat) + (seat.load > 2 and seat.machine.index == 1)
            return super().share(seat)

    game = induce(Wary, fleet_of([[(3, 3)]] * 2), 3)
    assert extremes(solve_game(game, "seats")) == extremes(solve_game(game, "enumerate"))


def test_crowds_that_cannot_last_are_not_priced_where_no_capacity_rules_them_out():
    class Halves(SeatRule):
        name, calls = "halves", 0

        def share(self, seat):
            self.calls += 1
            cost = seat.machine.cost
            return (cost(seat.load) / seat.load + cost(seat.position + 1) - cost(seat.position)) / 2

    machines = [{"cost": f"{5 + j} + load**2"} for j in range(20)]
    game = load_scenario({"machines": machines, "users": 200}).game(Halves)
    assert solve_game(game, "seats").exact
    assert game.mechanism.calls < 20 * 200**2 / 2 / 10
    small = load_scenario({"machines": machines[:3], "users": 11}).game(Halves)
    assert extremes(solve_game(small, "seats")) == extremes(
        solve_game(rule_only(small), "enumerate")
    )
