import json
import signal
import subprocess
import time

import pandas as pd
import pytest
from command import EXAMPLES, command_line, run, run_apart, write_scenario
from platforms import posix_only

import costshare
from costshare.experiments import simulate, solve
from costshare.scenarios import load_scenario
from costshare.storage.manifest import JOURNAL

GAME = {
    "machines": [{"steps": [[4, 1], [4, 5]]}, {"cost": 3, "capacity": 4}],
    "users": {"count": 5, "probability": 0.8},
}
GRID = {"mechanism": ["enforcer-stochastic", "halves"], "users": [3, 5, 99], "seed": "1..3"}
# The rule waits while a file says so, which holds a sweep at its first plug-in cell.
PLUGIN = """
import os, time
from costshare.mechanisms import Mechanism

class Halves(Mechanism):
    name = "halves"

    def shares(self, machine, users):
        while os.path.exists(os.environ.get("HOLD", "")):
            time.sleep(0.05)
        return [machine.cost(len(users)) / len(users)] * len(users)
"""


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    """The command's words, and the table that one worker gives."""
    folder = tmp_path_factory.mktemp("sweep")
    (folder / "halves.py").write_text(PLUGIN)
    words = ["sweep", write_scenario(folder, **GAME, sweep=GRID), "--plugin", folder / "halves.py"]
    assert run_apart(*words, "--workers", 1, "--out", folder / "one").code == 0
    return words, folder / "one/sweep.csv"


def test_the_table_is_tidy_and_a_failing_cell_is_recorded(sweep):
    table = pd.read_csv(sweep[1])
    assert len(table) == 18
    assert set(table[table.users == 99].status) == {"error"}
    assert table[table.users == 99].error.str.contains("capacity of 12 by 87").all()
    row = table.query("mechanism == 'enforcer-stochastic' and users == 5 and seed == 2").iloc[0]
    scenario = load_scenario(GAME).changed(mechanism=row.mechanism, seed=int(row.run_seed))
    assert row.poa == pytest.approx(float(solve(scenario).expected_poa))
    assert (row.moves, row.charged) == (simulate(scenario).moves, simulate(scenario).charged)
    assert sweep[1].with_name("sweep.png").stat().st_size


def test_two_workers_give_the_same_rows(sweep, tmp_path):
    assert run_apart(*sweep[0], "--workers", 2, "--out", tmp_path).code == 0
    assert (tmp_path / "sweep.csv").read_bytes() == sweep[1].read_bytes()


def test_a_dask_cluster_gives_the_same_rows(sweep, tmp_path):
    from distributed import LocalCluster

    with LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        outcome = run_apart(*sweep[0], "--cluster", cluster.scheduler_address, "--out", tmp_path)
    assert outcome.code == 0, outcome.err
    assert (tmp_path / "sweep.csv").read_bytes() == sweep[1].read_bytes()


@posix_only
@pytest.mark.parametrize(("stop", "code"), [("SIGKILL", -9), ("SIGINT", 130)])
def test_a_stopped_sweep_goes_on_to_the_same_rows(sweep, tmp_path, monkeypatch, stop, code):
    hold, journal = tmp_path / "hold", tmp_path / "out" / JOURNAL
    hold.touch()
    monkeypatch.setenv("HOLD", str(hold))
    words = [*sweep[0], "--workers", 1, "--out", tmp_path / "out"]
    # A test run in the background inherits an ignored SIGINT.
    with subprocess.Popen(
        command_line(*words), preexec_fn=lambda: signal.signal(2, signal.SIG_DFL)
    ) as process:
        while process.poll() is None and not (
            journal.exists() and journal.read_text().count("\n") == 10
        ):
            time.sleep(0.05)
        process.send_signal(signal.Signals[stop])
    assert process.returncode == code
    hold.unlink()
    with journal.open("a") as torn:
        torn.write('{"cell": 9, "mech')
    assert "this sweep is unfinished" in run("report", tmp_path / "out").err
    changed = run_apart(*words, "--users", 4)
    assert (changed.code, "another run" in changed.err) == (2, True)
    assert "Going on from 9 of 18 cells" in run_apart(*words).err
    assert (tmp_path / "out/sweep.csv").read_bytes() == sweep[1].read_bytes()
    assert not journal.exists()


def test_a_row_does_not_depend_on_the_rest_of_the_grid(tmp_path):
    words = ["sweep", write_scenario(tmp_path, **GAME, mechanism="equal"), "--json", "--workers", 1]
    alone = run(*words, "--users", 5, "--seed", 2).results[0]
    among = run(*words, "--users", "4,5", "--seed", "1..2").results[3]
    assert alone | {"cell": 3} == among


def test_curves_carry_the_papers_bound_and_choice(tmp_path):
    path = write_scenario(tmp_path, **GAME, mechanism="enforcer-stochastic")

    def panels(*axis):
        return json.loads(run("sweep", path, "--json", "--workers", 1, *axis).out)["curves"][
            "panels"
        ]

    bound = panels("--users", "5,10")[1]["series"][-1]
    assert (bound["x"], bound["y"]) == ([4, 8], pytest.approx([22.1589, 24.2383], abs=1e-4))
    assert [mark["x"] for mark in panels("--enforcers", "0..5")[0]["marks"]] == [5]


def test_a_sweep_over_users_has_the_horizon_of_its_largest_cell():
    fleet = [{"cost": "14 + 3*load"}, {"cost": "13 + load"}, {"cost": "10 + 5*sqrt(load)"}]
    keys = {"machines": fleet, "users": 400, "mechanisms": ["enforcer", "equal"]}

    def table(users, **more):
        found = costshare.sweep(keys | more, users=users, workers=1).to_frame()
        return found.set_index(["mechanism", "users"])

    short, long = table([8, 24]), table([24, 197])
    assert (set(short.horizon), set(long.horizon)) == ({24}, {200})
    assert list(short.horizon_binds) == [False, True, False, False]
    assert short.poa["enforcer", 24] == pytest.approx(4.738, abs=1e-3)
    assert (long.poa["enforcer", 24], long.horizon_binds["enforcer", 24]) == (1, False)
    assert set(table([8, 24], horizon=140).horizon) == {140}


def test_a_log_gets_its_replayed_price_beside_the_expected_one():
    (row,) = (
        costshare.sweep(EXAMPLES / "nasa-attendance.yaml", mechanism="equal")
        .to_frame()
        .itertuples()
    )
    assert (row.replayed_poa, row.poa) == pytest.approx((1.3803, 1.5549), abs=1e-4)


class Weighted(costshare.SeatRule):
    name = "weighted"
    defaults = {"w": 0.5}  # noqa: RUF012

    def share(self, seat):
        return seat.machine.cost(seat.load) / seat.load + self.parameters["w"]


PAIR = {"machines": [{"count": 2, "cost": 1, "capacity": 2}], "users": 2}


def test_a_range_of_decimals_is_exact():
    found = costshare.sweep(PAIR, mechanism=Weighted, parameters={"w": "0..1 step 0.1"}, workers=1)
    table = found.to_frame()
    assert list(table["parameters.w"]) == [tenths / 10 for tenths in range(11)]
    assert list(table.poa) == pytest.approx([1 + tenths / 5 for tenths in range(11)])


@pytest.mark.parametrize(
    ("written", "points"),
    [
        ("0.1..0.3 step 0.1", ["1/10", "1/5", "3/10"]),
        ("10% .. 55% step 20%", ["1/10", "3/10", "1/2"]),
        (["1/3..1 step 1/3", 0], ["1/3", "2/3", "1", "0"]),
        ({"from": 0.5, "to": 1, "step": 0.25}, ["1/2", "3/4", "1"]),
    ],
)
def test_probabilities_take_ranges_too(written, points):
    grid = load_scenario(PAIR | {"sweep": {"probability": written}}).sweep
    assert list(map(str, grid["probability"])) == points


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("0.1..0.9", "needs a step"),
        ("0..1 step 0", "too small"),
        ("1..0 step 0.5", "is empty"),
        ("0..1 by 0.1", "not a range"),
        ("0..1 step 1e-9", "past the limit"),
    ],
)
def test_a_faulty_range_is_refused(written, cause):
    with pytest.raises(costshare.InputError, match=cause):
        costshare.sweep(PAIR, mechanism=Weighted, parameters={"w": written})


def test_a_sweep_in_which_every_cell_failed_is_bad_input(tmp_path):
    words = "sweep", write_scenario(tmp_path, **PAIR), "--mechanism", "equal", "--workers", 1
    failed = run(*words, "--users", "8,9")
    assert (failed.code, failed.out) == (2, "")
    assert "every cell failed, the first because 8 users exceed" in " ".join(failed.err.split())
    assert run(*words, "--users", "8,9", "--json").code == 2
    assert run(*words, "--users", "2,9").code == 0


def test_a_sweep_that_a_release_left_unfinished_is_worked_out_again(tmp_path, monkeypatch, capsys):
    # Both releases name this sweep so.
    identity = "e47a533b50109e50438c0687ddfd94bff32db5415def0bc2b71554f801f485a4"
    study = "d5ba213180422f90104e25290b72411615d209ee8dba56197ad3e8600a1669b9"
    manifest = {"format": 1, "version": "0.1.0", "identity": identity, "files": {}}
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    (tmp_path / JOURNAL).write_text(f'{{"sweep": "{study}"}}\n{{"cell": 0, "poa": 99}}\n')
    monkeypatch.setattr("costshare.storage.journal.version", lambda: "7.0")
    scenario = {"machines": [{"cost": 1, "capacity": 4}, {"cost": 3, "capacity": 4}], "users": 4}
    result = costshare.sweep(scenario, mechanism="equal", users=[2, 4], workers=1, out=tmp_path)
    assert result.to_frame().poa.tolist() == [1, 3]
    assert "saved 1 cell of this sweep: all are worked out again" in capsys.readouterr().err
