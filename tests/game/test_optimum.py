from fractions import Fraction
from itertools import pairwise

import naive
import pytest
from games import cases_with, fleet_of, machines
from hypothesis import given
from hypothesis import strategies as st

from costshare.game import optimum, optimum_search
from costshare.game.errors import TooLarge
from costshare.game.plan import Plan
from costshare.scenarios import load_scenario

small_fleets = st.lists(machines((1, 3)), min_size=1, max_size=3)


def searching(fleet):
    """The fleet as if it were too large for the table."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(optimum, "TABLE_WORK", 0)
        made = fleet_of(fleet)
        assert made.optimizer is made.optimizer
    return made


@cases_with("optimum")
def test_reference_optimum(case):
    scenario = load_scenario(case["scenario"])
    assert scenario.fleet.optimum(len(scenario.users)) == case["expected"]["optimum"]


@cases_with("thresholds")
def test_reference_plan(case):
    game, expected = load_scenario(case["scenario"]).game(), case["expected"]
    plan, jobs = game.mechanism.plan, len(game.users)
    assert plan.thresholds == expected["thresholds"]
    if "online_loads" in expected:
        assert plan.loads(jobs) == expected["online_loads"]
    else:
        assert plan.machine_of_each_job(jobs) == expected["machine_of_each_job"]


@pytest.mark.parametrize("build", [fleet_of, searching])
@given(fleet=small_fleets)
def test_optima_and_plan_match_brute_force(build, fleet):
    tables, made = [naive.table(steps) for steps in fleet], build(fleet)
    for jobs, (cost, loads) in naive.optima(tables).items():
        assert (made.optimum(jobs), made.optimizer.loads(jobs)) == (cost, loads)
    plan = Plan(made)
    assert (plan.thresholds, plan.machine_of_each_job(made.capacity)) == naive.delayed_opt(tables)


@given(
    st.lists(st.tuples(machines((1, 4), 5), st.integers(1, 4)), min_size=1, max_size=4), st.data()
)
def test_the_search_matches_the_table_on_runs_of_identical_machines(kinds, data):
    scale = data.draw(st.sampled_from([1, Fraction(1, 10**12), 10**30]))
    fleet = [steps for steps, copies in kinds for _ in range(copies)]
    fleet[0] = [(length, cost * scale) for length, cost in fleet[0]]
    by_table, by_search = fleet_of(fleet), searching(fleet)
    jobs = data.draw(st.integers(0, by_table.capacity))
    assert by_search.optimizer.loads(jobs) == by_table.optimizer.loads(jobs)
    budget = by_table.optimum(jobs) + Fraction(1, 7)
    assert by_search.optimizer.most_jobs_below(budget) == by_table.optimizer.most_jobs_below(budget)


@given(small_fleets)
def test_delayed_opt_costs_less_than_four_optima(fleet):
    made = fleet_of(fleet)
    plan = Plan(made)
    for jobs in range(made.capacity + 1):
        assert plan.cost(jobs) < 4 * made.optimum(jobs) or plan.cost(jobs) == 0


@given(small_fleets)
def test_z_rises_and_epsilon_falls_strictly_along_phi(fleet):
    segments = list(Plan(fleet_of(fleet)).segments())
    assert [segment.order for segment in segments] == list(range(1, len(segments) + 1))
    for earlier, later in pairwise(segments):
        assert later.epsilon < earlier.epsilon < earlier.cumulative_cost < later.cumulative_cost


def test_a_search_past_its_limit_is_refused(monkeypatch):
    monkeypatch.setattr(optimum_search, "MAX_STATES", 3)
    with pytest.raises(TooLarge, match="too much work"):
        searching([[(5, 7)], [(3, 4)], [(4, 6)]] * 3).optimum(17)
