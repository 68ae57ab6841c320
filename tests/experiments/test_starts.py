import json

import pytest
from command import EXAMPLES, run

import costshare
from costshare import InputError
from costshare.model import SchedulingModel

CROWD = {"machines": [{"cost": 1, "capacity": 4}, {"cost": 3, "capacity": 4}], "users": 4}


@pytest.mark.parametrize(("start", "cost"), [("worst", 3), ("best", 1)])
def test_a_run_is_placed_on_the_equilibrium(start, cost):
    found = costshare.simulate(CROWD, "equal", start=start)
    assert (found.status, found.moves, found.cost) == ("equilibrium", 0, cost)
    assert found.start == getattr(costshare.solve(CROWD, "equal"), start).profile


def test_each_mechanism_has_its_own_and_the_folder_repeats_and_verifies(tmp_path):
    first, again = tmp_path / "first", tmp_path / "again"
    assert run(EXAMPLES / "equal-worse.yaml", "--start", "worst", "--out", first).code == 0
    assert run(first / "scenario.yaml", "--out", again).code == 0
    saved = (first / "result.json").read_text()
    assert saved == (again / "result.json").read_text()
    assert [entry["cost"] for entry in json.loads(saved)["results"]] == [1, 64]
    assert costshare.trace(first, verify=True).verified


def test_with_probabilities_it_is_the_first_days():
    scenario = CROWD | {"users": {"count": 4, "probability": 0.6}, "days": 3}
    for seed in range(6):
        day = costshare.simulate(scenario, "equal", start="worst", seed=seed).days[0]
        # Fewer than three on the dear machine would leave it.
        assert (day.moves, day.cost) == (0, [0, 1, 1, 3, 3][day.users])


def test_a_game_without_an_equilibrium_has_no_such_start():
    with pytest.raises(InputError, match="there is no equilibrium"):
        costshare.simulate(EXAMPLES / "leader-unstable.yaml", start="best")
    with pytest.raises(InputError, match="cannot solve"):
        SchedulingModel(costshare.load_scenario(CROWD).game(), start="worst")


def test_a_placed_run_never_counts_as_one_that_settled(capsys):
    placed = CROWD | {"dynamics": {"start": "worst"}}
    for command, more in ((costshare.solve, {}), (costshare.compare, {"runs": 2, "workers": 1})):
        assert (
            command(placed, "equal", **more).to_dict() == command(CROWD, "equal", **more).to_dict()
        )
    assert "start at random" in capsys.readouterr().err


def test_all_mechanisms_can_start_in_one_rules_equilibrium(tmp_path):
    first, again = tmp_path / "first", tmp_path / "again"
    said = run(EXAMPLES / "equal-worse.yaml", "--start", "Worst: Equal", "--out", first).out
    assert "starting from the worst equilibrium of equal" in said and "its own" not in said
    assert run(first / "scenario.yaml", "--out", again).code == 0
    saved = (first / "result.json").read_text()
    assert saved == (again / "result.json").read_text()
    enforcer, equal = json.loads(saved)["results"]
    assert enforcer["start"] == equal["start"] == equal["profile"]
    assert (equal["placed"], equal["cost"], equal.get("origin")) == ("worst", 64, None)
    assert (enforcer.get("placed"), enforcer["cost"], enforcer["origin"]) == (
        None,
        1,
        "worst:equal",
    )
    assert "Placed in the worst equilibrium of equal: under" in (first / "report.html").read_text()
    assert costshare.trace(first, verify=True).verified


def test_the_named_rule_need_not_run_but_must_exist():
    found = costshare.simulate(CROWD, "incremental", start="worst:equal")
    assert found.start == (1, 1, 1, 1) and found.moves
    assert costshare.simulate(CROWD, "incremental", start="best:equal").start == (0, 0, 0, 0)
    with pytest.raises(InputError, match="equal"):
        costshare.simulate(CROWD, start="worst:equl")


def test_a_plain_worst_under_several_rules_names_the_shared_start(tmp_path):
    said = run(EXAMPLES / "equal-worse.yaml", "--start", "worst", "--out", tmp_path).out
    for text in (" ".join(said.split()), (tmp_path / "report.html").read_text()):
        assert "use --start worst:equal." in text and "and even that is optimal" in text
        assert "had nobody" not in text
