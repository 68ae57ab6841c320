from fractions import Fraction

import pytest
from naive import NaiveGame

from costshare.experiments import simulate
from costshare.experiments.fairness import measure_fairness
from costshare.game.attendance import draw_day
from costshare.scenarios import load_scenario

FLEET = [[(4, 1), (4, 5)], [(5, 2)], [(4, 3)]]
USERS, DAYS = 10, 12


def scenario(**more):
    machines = [{"steps": steps} for steps in FLEET]
    users = {"count": USERS, "probability": 0.7}
    return load_scenario({"machines": machines, "users": users, "days": DAYS, "seed": 4} | more)


@pytest.mark.parametrize("rotation", [0, 3])
@pytest.mark.parametrize("mechanism", ["enforcer-stochastic", "equal", "incremental"])
def test_each_day_settles_from_the_last_by_best_responses(mechanism, rotation):
    run = simulate(scenario(rotation=rotation), mechanism)
    profile, paid = list(run.start), [0] * USERS
    assert [day.day for day in run.days] == list(range(1, DAYS + 1))
    for day in run.days:
        # The naive game knows users by priority, so the profile is rotated for it.
        shift = rotation * (day.day - 1) % USERS
        enforcers = [(user.priority - shift) % USERS for user in run.game.enforcers]
        naive = NaiveGame(mechanism, FLEET, USERS, enforcers)
        for event in (event for event in run.attempts[-1].events if event.day == day.day):
            offers = naive.offers(profile[shift:] + profile[:shift], (event.user - shift) % USERS)
            assert event.kind == "leave" or offers[event.target] == min(offers)
            assert event.kind != "move" or offers[event.target] < offers[event.source]
            profile[event.user] = event.target
        ordered = profile[shift:] + profile[:shift]
        came = draw_day([Fraction(7, 10)] * USERS, 4, day.day)
        assert [machine is not None for machine in profile] == came
        assert naive.is_equilibrium(ordered)
        assert (day.status, day.users, day.charged) == (
            "equilibrium",
            sum(came),
            naive.charged(ordered),
        )
        for user in filter(came.__getitem__, range(USERS)):
            paid[user] += naive.offers(ordered, (user - shift) % USERS)[profile[user]][0]
    assert run.paid == paid


def test_rotation_spreads_the_bill_over_the_same_days():
    run = simulate(scenario(rotation=1, days=40, enforcers=3), "enforcer-stochastic")
    fairness = measure_fairness(run)
    assert fairness["rotating"]["regulars"].gini < fairness["fixed"]["regulars"].gini / 2
    assert list(fairness["fixed"]["enforcers"].paid) == ["u1", "u2", "u3"]


def test_one_unsettled_day_marks_the_whole_run():
    run = simulate(scenario(dynamics={"max_moves": 1, "restarts": 0}), "enforcer-stochastic")
    assert {day.status for day in run.days} == {"equilibrium", "move-limit"}
    assert run.status == "move-limit"
