"""What "How it works" tells of its examples stays true."""

from command import EXAMPLES, run

import costshare

EXAMPLE = EXAMPLES / "how-it-works.yaml"


def test_the_start_rests_under_equal_and_only_an_enforcer_undoes_it(tmp_path):
    result = costshare.simulate(EXAMPLE, out=tmp_path)
    equal, enforcer = result["equal"], result["enforcer"]
    assert list(equal.start) == list(enforcer.start)
    assert (equal.status, equal.moves, equal.cost, equal.optimum) == ("equilibrium", 0, 10, 6)
    assert (enforcer.status, enforcer.loads, enforcer.charged) == ("equilibrium", [0, 8], 6)
    (start,) = run("trace", tmp_path, "--at", 0, "--json").results
    assert start["state"]["unhappy"] == [user.name for user in enforcer.game.enforcers]
    assert list(result.to_frame("moves").user) == ["gia", "ada", "cleo", "dora", "eva", "gia"]


def test_a_crowd_of_n_wastes_a_factor_of_n():
    assert costshare.solve({"machines": [{"cost": 1}, {"cost": 8}], "users": 8}, "equal").poa == 8


def test_three_racks_cost_30_and_are_charged_60():
    result = costshare.simulate(EXAMPLES / "equal-better.yaml")
    assert [(result[name].cost, result[name].charged) for name in result] == [(30, 60), (30, 30)]
    assert sum(float(share) > 0 for share in result.shares) == 3
