"""The model, as Mesa's users use it. CI runs this on Mesa 3.3 and on the latest."""

import pickle
import subprocess
import sys

import mesa
import pytest
from command import EXAMPLES

from costshare import load_scenario
from costshare.mechanisms.verify import find_deviation
from costshare.model import SchedulingModel

FLEET = [{"count": 6, "steps": [[4, 3], [4, 7]]}, {"count": 3, "steps": [[6, 5]]}]
SCENARIO = load_scenario({"machines": FLEET, "users": 40})


def stepped(steps, mechanism=None, **settings):
    model = SchedulingModel(SCENARIO.game(mechanism), **{"seed": 1} | settings)
    for _ in range(steps):
        model.step()
    return model


@pytest.mark.parametrize("scheduler", ["guided", "urgent", "round-robin"])
@pytest.mark.parametrize("mechanism", ["enforcer", "incremental"])
def test_a_model_pickled_in_mid_run_goes_on_alike(mechanism, scheduler):
    model = stepped(5, mechanism, scheduler=scheduler, restarts=0)
    copy = pickle.loads(pickle.dumps(model))
    for each in (model, copy):
        each.step()
    assert copy.finish().attempts == model.finish().attempts


def test_rotation_true_means_what_it_does_in_a_scenario():
    scenario = SCENARIO.changed(days=5, rotation=True)
    assert stepped(0, days=5, rotation=True).finish().rotation == scenario.rotation == 8


def test_batch_run_keeps_the_limit_on_restarts_and_names_the_seed():
    parameters = {"game": SCENARIO.game(), "restarts": [0, 7], "seed": [3]}
    rows = mesa.batch_run(SchedulingModel, parameters, display_progress=False)
    assert [(row["max_restarts"], row["restarts"]) for row in rows] == [(0, 0), (7, 0)]
    assert [row["run_seed"] for row in rows] == [3, 3]


def test_seed_and_rng_both_count():
    starts = {
        (seed, rng): stepped(0, seed=seed, rng=rng).seating.profile()
        for seed in (1, 2)
        for rng in (1, 2)
    }
    assert len(set(starts.values())) == 4
    assert stepped(0, seed=1, rng=2).seating.profile() == starts[1, 2]
    unseeded = stepped(0, seed=None)
    assert stepped(0, seed=unseeded.run_seed).seating.profile() == unseeded.seating.profile()


def test_batch_run_takes_a_plug_in_loaded_under_the_main_guard(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from costshare.mechanisms import EqualShare\nclass Mine(EqualShare):\n    name = 'mine'\n"
    )
    (tmp_path / "batch.py").write_text(f"""import mesa, costshare
from costshare.model import SchedulingModel
if __name__ == "__main__":
    costshare.load_plugin("mine.py")
    game = costshare.load_scenario({str(EXAMPLES / "enforcer.yaml")!r}).game("mine")
    rows = mesa.batch_run(SchedulingModel, {{"game": game, "seed": [1, 2]}}, 2)
    print(*(row["status"] for row in rows))
""")
    printed = subprocess.check_output([sys.executable, "batch.py"], cwd=tmp_path, timeout=200)
    assert printed.split() == [b"equilibrium"] * 2


@pytest.mark.parametrize("scheduler", ["guided", "urgent", "priority"])
def test_agents_may_be_stepped_between_two_steps(scheduler):
    model = stepped(3, scheduler=scheduler, restarts=0)
    for _ in range(3):
        model.agents.shuffle_do("step")
        model.step()
    run = model.finish()
    assert run.moves == len(run.attempts[-1].events) > 6
    assert run.profile == model.seating.profile()
    assert (find_deviation(run.game, run.profile) is None) == (run.status == "equilibrium")
    assert run.status == "equilibrium" or scheduler == "priority"


@pytest.mark.parametrize("steps", [2, 2000])
def test_a_removed_agent_takes_her_job_along_for_good(steps):
    model = stepped(steps, days=2)
    model.users[7].remove()
    run = model.finish()
    assert (run.profile[7], sum(run.loads), len(model.agents)) == (None, 39, 39)
    assert (run.status, len(run.days), run.days[-1].users) == ("equilibrium", 2, 39)
    assert find_deviation(run.game, run.profile) is None


def test_solara_accepts_the_models_arguments():
    pytest.importorskip("solara")
    from mesa.visualization import SolaraViz
    from solara import render

    page = SolaraViz(stepped(0), components=[], model_params={"game": SCENARIO.game(), "seed": 1})
    box, context = render(page, handle_error=False)
    assert box.children
    context.close()
