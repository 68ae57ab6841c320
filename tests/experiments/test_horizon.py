import pytest
from hypothesis import given
from hypothesis import strategies as st

from costshare import load_scenario, solve
from costshare.experiments import horizon
from costshare.experiments.horizon import Horizon, horizon_effect

FLEET = [{"cost": "14 + 3*load"}, {"cost": "13 + load"}, {"cost": "10 + 5*sqrt(load)"}]
FORMS = ("{a} + {b}*load", "{a} + {b}*sqrt(load)", "{a} + load**2/{b}", "{b}*(load // 9)", "{a}")


def effect(machines, users, **keys):
    scenario = load_scenario({"machines": machines, "users": users, **keys})
    return horizon_effect(scenario, scenario.game(), users)


def test_the_default_horizon_can_decide_the_winner():
    scenario = load_scenario({"machines": FLEET, "users": 24})
    assert effect(FLEET, 24) == Horizon(24, True, 140)
    assert effect(FLEET, 24, horizon=140).binds is effect(FLEET, 24, horizon=200).binds is False
    prices = [solve(scenario.changed(horizon=size)).poa for size in (None, 140, 200)]
    assert prices == [pytest.approx(4.738, abs=1e-3), 1, 1]
    assert horizon_effect(scenario, scenario.game(), 20).binds is False


def test_a_fleet_with_capacities_is_not_even_planned():
    machines = [{"cost": "load", "capacity": 8}, {"cost": [1] * 4}, {"cost": 1, "count": 0}]
    scenario = load_scenario({"machines": machines, "users": 6})
    game = scenario.game()
    assert horizon_effect(scenario, game, 6) == Horizon(None, False, None)
    assert "plan" not in vars(game.mechanism)


@pytest.mark.parametrize(
    ("machines", "binds"),
    [
        ([{"curve": [1, 9]}, {"cost": 20}], True),
        ([{"cost": "min(load, 6)"}], None),
        ([{"cost": "1 + load/100 + 0/(12 - load)"}], None),
    ],
)
def test_no_horizon_is_named_without_a_proof(machines, binds):
    assert effect(machines, 8) == Horizon(8, binds, None)


def test_a_large_fleet_is_not_planned_twice(monkeypatch):
    monkeypatch.setattr(horizon, "MOST_COSTS", 10)
    assert effect(FLEET, 24) == Horizon(24, None, 140)
    assert effect([{"cost": "load**2", "count": 3}], 24).binds is False


@st.composite
def machines(draw):
    cost = draw(st.sampled_from(FORMS)).format(a=draw(st.integers(0, 9)), b=draw(st.integers(2, 6)))
    return {"cost": cost, "capacity": draw(st.sampled_from([None, None, 4, 9]))}


@given(
    st.lists(machines(), min_size=1, max_size=4),
    st.integers(0, 14),
    st.sampled_from([None, 14, 17, 40]),
    st.sampled_from(["enforcer", "equal"]),
)
def test_the_verdict_is_what_planning_with_other_horizons_shows(fleet, users, size, mechanism):
    fleet[0] = {"cost": fleet[0]["cost"]}
    keys = {"machines": fleet, "users": users, "mechanism": mechanism}

    def jobs(size):
        plan = load_scenario(keys | {"horizon": size}).game().mechanism.plan
        return plan.machine_of_each_job(users), [plan.cost(n) for n in range(users + 1)]

    found = effect(**keys, horizon=size)
    unbounded = jobs(found.enough)
    assert all(jobs(found.enough + more) == unbounded for more in (1, 3, 4, 150))
    assert found.binds == (jobs(size) != unbounded)
