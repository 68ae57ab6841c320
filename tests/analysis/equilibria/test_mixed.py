"""The exact methods for jobs with sizes and lists, against reference answers and a brute force."""

import json
import math
from fractions import Fraction

import pytest
from games import ROOT
from hypothesis import given, settings
from rules import RULES
from sized_games import BUILT_IN, sized_games

from costshare import load_scenario
from costshare.analysis.equilibria.solving import solve_game

REFERENCE = {
    case["name"]: case
    for case in map(json.loads, (ROOT / "tests/data/sizes.jsonl").read_text().splitlines())
}


def reference_game(name):
    document = REFERENCE[name]["scenario"]
    rule = RULES.get(document["mechanism"], document["mechanism"])
    return load_scenario(document | {"mechanism": rule}).game()


def answers(solution):
    assert solution.exact
    if not solution.stable:
        return {"optimum": solution.optimum, "stable": False}
    return {
        "optimum": solution.optimum,
        "stable": True,
        "worst_charged": solution.worst.charged,
        "best_charged": solution.best.charged,
        "worst_cost": solution.costliest.cost,
        "deficit": solution.deficit,
    }


def expected_of(name):
    return {
        key: value if key == "stable" else math.inf if value == "inf" else Fraction(value)
        for key, value in REFERENCE[name]["expected"].items()
        if key != "equilibria" and value is not None
    }


@pytest.mark.parametrize("name", REFERENCE)
def test_the_reference_answers(name):
    solution = solve_game(reference_game(name), time_limit=math.inf)
    assert answers(solution) == expected_of(name)
    assert solution.equilibria in (None, REFERENCE[name]["expected"].get("equilibria"))


@pytest.mark.parametrize("name", [name for name in REFERENCE if not name.endswith("jobs")])
def test_the_small_reference_answers_without_enumeration(name):
    assert answers(solve_game(reference_game(name), "kinds")) == expected_of(name)


def assert_agrees(solution, naive):
    totals = {(naive.charged(profile), naive.cost(profile)) for profile in naive.equilibria()}
    assert solution.exact
    assert (solution.optimum, solution.stable) == (naive.optimum(), bool(totals))
    if not totals:
        return
    charges, costs = zip(*totals, strict=True)
    assert (solution.worst.charged, solution.best.charged, solution.costliest.cost) == (
        *map(without_epsilon, (max(charges), min(charges))),
        max(costs),
    )
    short = [cost - without_epsilon(charge) for charge, cost in totals if charge < math.inf]
    assert solution.deficit == max([0, *short])
    fitting = [without_epsilon(charge) for charge, cost in totals if cost < math.inf]
    if math.inf in costs and not solution.game.alike:
        found = solution.worst_fitting
        assert (found and found.charged) == max(fitting, default=None)
    for witness in filter(None, (solution.worst, solution.best, solution.worst_fitting)):
        assert naive.is_equilibrium(witness.profile)


def without_epsilon(amount):
    return amount if amount == math.inf else Fraction(amount).limit_denominator(10**6)


@settings(max_examples=60)
@given(sized_games(BUILT_IN))
def test_by_kinds_the_built_in_rules_agree_with_the_brute_force(pair):
    assert_agrees(solve_game(pair[0], "kinds"), pair[1])


@settings(max_examples=60)
@given(sized_games(["table"]))
def test_by_kinds_any_table_of_shares_agrees_with_the_brute_force(pair):
    assert_agrees(solve_game(pair[0], "kinds"), pair[1])


@settings(max_examples=80)
@given(sized_games(["incremental"]))
def test_by_priority_incremental_agrees_with_the_brute_force(pair):
    assert_agrees(solve_game(pair[0], "priority"), pair[1])
