"""`import costshare`: a function for each command, and what its result gives."""

import inspect
import json
import math
import re
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from command import EXAMPLES, run

import costshare
from costshare import InputError, Scheduler, SeatRule

FLEET = [{"cost": 1, "capacity": 4}, {"cost": 3, "capacity": 4}]
SMALL = {"machines": FLEET, "users": 4}
FILE = EXAMPLES / "equal-better.yaml"


def taxed(rate):
    class Taxed(SeatRule):
        name = "taxed"
        defaults = {"rate": rate}  # noqa: RUF012

        def share(self, seat):
            return seat.machine.cost(seat.load) / seat.load * (1 + self.parameters["rate"])

    return Taxed


def files_in(folder):
    return {
        path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


@pytest.mark.parametrize(
    ("command", "words", "keywords"),
    [
        ("simulate", [FILE, "--seed", 3], {"seed": 3}),
        ("plan", [FILE], {}),
        ("solve", [FILE, "--time-limit", 30], {"time_limit": 30}),
        ("compare", [FILE, "--runs", 2], {"runs": 2}),
        ("check", [FILE, "--time-limit", 600], {"time_limit": 600}),
        ("sweep", [FILE, "--users", "4,5", "--workers", 1], {"users": range(4, 6), "workers": 1}),
        ("hunt", ["--evaluations", 32, "--workers", 1], {"evaluations": 32, "workers": 1}),
    ],
)
def test_a_function_gives_what_its_command_prints_and_saves(
    command, words, keywords, tmp_path, capsys
):
    printed = run(command, *words, "--json", "--out", tmp_path / "shell").out
    result = getattr(costshare, command)(*[FILE] * (command != "hunt"), **keywords)
    result.save(tmp_path / "python")
    assert result.to_dict() == json.loads(printed)
    assert files_in(tmp_path / "python") == files_in(tmp_path / "shell")
    assert len(result.to_frame()) > 0
    assert "<table" in result._repr_html_()
    assert 1 < len(repr(result).splitlines()) < 10
    if command in ("simulate", "plan", "compare", "sweep"):
        assert result.plot()._repr_png_().startswith(b"\x89PNG")


def test_the_commands_on_saved_results_and_files(tmp_path):
    (written,) = costshare.init("cycle", out=tmp_path).files
    simulated = costshare.simulate(written, out=tmp_path / "run")
    moves = costshare.trace(tmp_path / "run", explain=True).to_frame()
    assert moves.user.tolist() == simulated.to_frame("moves").user.tolist() != []
    assert costshare.trace(tmp_path / "run", verify=True).verified
    assert len(costshare.trace(tmp_path / "run", at=1).to_frame()) == len(simulated.loads)
    assert all(
        path.exists() for path in costshare.write_report(tmp_path / "run", figures="svg").files
    )
    assert "taxed" in costshare.list_mechanisms(plugins=taxed(0)).to_frame().name.tolist()


def test_a_class_can_be_redefined_and_leaves_no_trace(tmp_path):
    first, second = (costshare.solve(SMALL, taxed(rate)) for rate in (0.1, 1))
    assert (first.poa, second.poa) == (Fraction(33, 10), 6)
    first.save(tmp_path)
    assert json.loads((tmp_path / "result.json").read_text())["results"][0]["poa"] == 3.3
    assert "taxed" not in costshare.compare(SMALL, runs=1)


def test_a_scenario_may_name_a_class_that_is_passed_with_it(tmp_path):
    rule, path = taxed(0), tmp_path / "s.json"
    path.write_text(
        json.dumps(SMALL | {"mechanism": "taxed", "parameters": {"taxed": {"rate": 2}}})
    )
    assert costshare.solve(path, rule).poa == costshare.solve(path, plugins=[rule]).poa == 9
    costshare.simulate(path, rule, out=tmp_path / "run")
    assert costshare.trace(tmp_path / "run", rule, verify=True).verified


def test_a_scheduler_may_be_a_class():
    class LastFirst(Scheduler):
        name = "last-first"

        def choose(self):
            for user in reversed(self.seating.unhappy()):
                return user, self.seating.best_responses(user)[0]

    start = ["m1", "m1", "m2", "m2"]
    result = costshare.simulate(SMALL, "equal", scheduler=LastFirst, start=start)
    assert result.to_frame("moves").user.tolist() == ["u4", "u3"]
    assert result.to_frame().scheduler.tolist() == ["last-first"]


def test_a_sweep_varies_a_parameter_and_keeps_a_rule_without_it_level(tmp_path):
    result = costshare.sweep(
        SMALL, mechanism=[taxed(0), "equal"], parameters={"rate": np.array([0.1, 0.2])}, workers=1
    )
    frame = result.to_frame()
    assert frame["parameters.rate"].tolist() == [0.1, 0.2] * 2
    assert frame.poa.tolist() == [3.3, 3.6, 3, 3]
    assert result.to_dict()["curves"]["x_label"] == "parameters.rate"
    with pytest.raises(InputError, match="Did you mean 'rate'"):
        costshare.sweep(SMALL, mechanism=taxed(0), parameters={"rates": [1]})


def test_frames_arrays_and_numpy_numbers_are_read_as_the_plain_values():
    machines = pd.DataFrame({"capacity": [4, 4], "cost": [0.1, 3.0]}, index=["a", "b"])
    users = pd.DataFrame({"name": ["x", "y"], "probability": [0.25, 1.0]})
    plain = {
        "machines": [
            {"name": "a", "capacity": 4, "cost": "0.1"},
            {"name": "b", "capacity": 4, "cost": 3},
        ],
        "users": [{"name": "x", "probability": 0.25}, {"name": "y", "probability": 1}],
    }
    load = costshare.load_scenario
    assert load({"machines": machines, "users": users}).document == load(plain).document
    arrays = {
        "machines": [{"cost": np.array([0.1, 0.3], np.float32)}],
        "users": np.int64(2),
        "unchecked": np.True_,
    }
    assert (
        load(arrays).document
        == load({"machines": [{"cost": [0.1, 0.3]}], "users": 2, "unchecked": True}).document
    )
    assert costshare.compare(SMALL, "equal", runs=np.int64(2), seed=np.uint8(3)).runs == 2


def test_a_large_solution_has_a_short_repr():
    scenario = costshare.load_scenario(
        {"machines": [{"count": 30, "cost": 1, "capacity": 100}], "users": 2000}
    )
    result = costshare.solve(scenario)
    assert max(len(repr(shown)) for shown in (result, result["enforcer"], result.worst)) < 200


def test_names_stay_text_and_infinity_is_a_number():
    hostile = {
        "machines": [{"name": "<b>x", "cost": 1, "capacity": 1}, {"name": "inf", "cost": 2}],
        "users": 2,
    }
    plan = costshare.plan(hostile, "equal")
    assert "<b>" not in plan._repr_html_()
    assert plan.to_frame().machine.tolist() == ["<b>x", "inf"]
    crowded = costshare.simulate(
        hostile | {"unchecked": True}, "equal", start=["<b>x"] * 2, max_moves=0
    )
    assert crowded.to_frame().cost.tolist() == [math.inf]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda out: costshare.solve(SMALL, "deposit"), "plugins=[...]"),
        (lambda out: costshare.solve(SMALL, method="quick"), "method=: there is no method"),
        (lambda out: costshare.solve(SMALL, time_limit="soon"), "time_limit="),
        (lambda out: costshare.solve(SMALL, dict), "Derive it from costshare.Mechanism"),
        (lambda out: costshare.solve(SMALL, type("Bare", (SeatRule,), {})), "no name of its own"),
        (lambda out: costshare.compare(SMALL, runs=0), "runs="),
        (lambda out: costshare.hunt(costs="round"), "costs="),
        (
            lambda out: [costshare.solve(SMALL, seed=seed).save(out) for seed in (1, 2)],
            "force=True",
        ),
    ],
)
def test_a_message_names_the_python_way(call, words, tmp_path):
    with pytest.raises(InputError, match=re.escape(words)) as caught:
        call(tmp_path)
    assert not re.search(r"(^|\s)--\w", str(caught.value))


@pytest.mark.parametrize("function", costshare._COMMANDS.values())
def test_help_tells_the_arguments_the_result_and_an_example(function):
    described = getattr(costshare, function)
    arguments, _, rest = described.__doc__.partition("Returns:")
    assert [name for name in inspect.signature(described).parameters if name not in arguments] == []
    assert ">>>" in rest


def test_heavy_libraries_wait_until_they_are_needed():
    program = f"""import sys, costshare
assert "numpy" not in sys.modules
costshare.solve({str(EXAMPLES / "datacenter.yaml")!r}, "equal").to_dict()
print(*{{"mesa", "matplotlib", "ortools", "pandas", "plotly", "scipy"}} & set(sys.modules))"""
    assert subprocess.check_output([sys.executable, "-c", program]).strip() == b""


def test_ids_stay_whole_beside_a_missing_cell():
    users = pd.DataFrame({"name": [1001, 1002, 1003], "team": [1, 2, None]})
    assert costshare.load_scenario({"machines": [{"cost": 1}], "users": users}).teams[0] == "1"
    log = pd.DataFrame({"user": [1001, 1002, None], "time": ["2024-01-01"] * 3})
    scenario = costshare.load_scenario({"machines": [{"cost": 1}], "users": {"log": log}})
    assert [user.name for user in scenario.game().users] == ["1001", "1002"]
