import pytest
from command import EXAMPLES

import costshare


@pytest.mark.parametrize("scheduler", ["random", "urgent", "guided"])
def test_the_long_run_is_the_time_average_of_the_second_half(scheduler):
    result = costshare.simulate(EXAMPLES / "trap.yaml", scheduler=scheduler, max_moves=99)
    moves = result.to_frame("moves")
    half = moves.time.iloc[-1] / 2
    spells = (moves.time.shift(-1) - moves.time.clip(lower=half)).clip(lower=0).fillna(0)
    calm = moves.cost < float("inf")
    expected = {
        "overloaded": spells[~calm].sum() / half,
        **{
            key: (moves[key] * spells)[calm].sum() / spells[calm].sum()
            for key in ("cost", "charged")
        },
    }
    assert result.to_dict()["results"][0]["long_run"] == pytest.approx(expected)


def test_a_run_with_no_moves_stays_as_it_began_and_one_that_settled_has_none():
    result = costshare.simulate(EXAMPLES / "trap.yaml", max_moves=0)
    assert result.long_run == (0, result.cost, result.charged)
    assert "long_run" not in costshare.simulate(EXAMPLES / "enforcer.yaml").to_dict()["results"][0]


def test_over_several_days_it_is_the_mean_of_those_that_did_not_settle():
    users = [{"name": f"u{k}", "probability": 1 if k < 6 else 0.6} for k in range(8)]
    scenario = {"machines": [{"cost": 1, "capacity": 4, "count": 2}], "users": users, "days": 12}
    result = costshare.simulate(scenario, "enforcer-capacitated", max_moves=20, restarts=0)
    moves, parts = result.to_frame("moves"), []
    for day in (day.day for day in result.days if day.status != "equilibrium"):
        # The guided scheduler's moves take one unit of time each.
        costs = moves.cost[
            (moves.day == day) & moves.share_before.notna() & moves.share_after.notna()
        ].tolist()
        parts.append(costs[9:19].count(float("inf")) / 10)
    assert 1 < len(parts) < 12
    assert result.long_run.overloaded == pytest.approx(sum(parts) / len(parts))
