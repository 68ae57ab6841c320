import csv
import io
import json
import math
import re
import shutil
import tempfile
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from command import run, run_apart, write_scenario
from games import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st

from costshare.experiments.simulation import simulate
from costshare.game import InputError
from costshare.report import load_run
from costshare.scenarios import load_scenario
from costshare.storage.csv_cells import cell, uncell, write_csv

FORMAT_1 = ROOT / "tests/data/format-1"
READ_BACK = ["result.json", "manifest.json", "scenario.yaml"]
READ_BACK += [f"enforcer-stochastic/{name}" for name in ("moves.csv", "attempts.json")]
GRAPH = "enforcer-stochastic/graph.graphml"


@given(st.text() | st.text("=+-@' \ta"))
def test_a_cell_is_no_formula_and_reads_back(text):
    assert uncell(cell(text)) == text
    assert not cell(text).lstrip().startswith(tuple("=+-@"))


def test_numbers_stay_numbers_in_csv():
    stream = io.StringIO()
    write_csv(stream, ["=a", "b", "c"], [["-x", -1.5, None]])
    assert stream.getvalue() == "'=a,b,c\n'-x,-1.5,\n"


@pytest.mark.parametrize("name", ["names", "cycle", "days", "large"])
def test_the_saved_graph_and_moves_are_the_runs(saved, name):
    again, loaded = simulate(load_scenario(saved(name) / "scenario.yaml")), load_run(saved(name))
    assert nx.utils.graphs_equal(loaded.graph, again.graph)
    events = [event for attempt in again.attempts for event in attempt.events]
    assert list(loaded.moves["user"]) == [again.game.users[event.user].name for event in events]
    assert list(loaded.moves["event"]) == [event.kind for event in events]


@pytest.mark.parametrize("name", ["names", "days", "large"])
def test_graphml_ids_are_nmtokens_and_the_names_are_attributes(saved, name):
    again = simulate(load_scenario(saved(name) / "scenario.yaml"))
    graph = nx.read_graphml(saved(name) / again.game.mechanism.name / "graph.graphml")
    assert all(re.fullmatch(r"[A-Za-z0-9._:-]+", node) for node in graph)
    assert [name for _, name in graph.nodes(data="name")] == list(again.graph)


def test_an_older_graph_keeps_its_ids_as_names():
    ids = re.findall(r'<node id="(.*?)"', (FORMAT_1 / GRAPH).read_text(encoding="utf-8"))
    assert list(load_run(FORMAT_1).graph) == ids
    assert "," in ids[0]


def test_pandas_reads_the_amounts_as_numbers(saved):
    moves = pd.read_csv(saved("trap") / "enforcer-capacitated/moves.csv")
    contract = "attempt move time user from to share_before share_after cost charged"
    assert list(moves.columns[:10]) == contract.split()
    assert moves["cost"].max() == moves["share_before"].max() == math.inf
    assert set(moves["share_after"][moves["exact_after"].str.startswith("ε")]) == {0}


def test_no_saved_name_is_a_formula(saved):
    with (saved("names") / "enforcer/moves.csv").open(encoding="utf-8") as stream:
        cells = {cell for row in csv.reader(stream) for cell in row}
    assert "'-李&amp;" in cells
    assert not any(cell.startswith(tuple("=+-@")) for cell in cells)


def test_format_1_stays_readable(tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "run")
    loaded = load_run(folder)
    assert set(loaded.moves["to"].dropna()) == {"=small", "李"}
    assert loaded.graph.number_of_edges() == len(loaded.moves) > 0
    assert not load_run(folder, "equal").moves.equals(loaded.moves)
    assert run("trace", folder, "--verify").code == run("report", folder).code == 0


@pytest.mark.parametrize("name", [name for name in READ_BACK if name.endswith(".json")])
def test_a_newer_format_is_refused_by_name(tmp_path, name):
    path = shutil.copytree(FORMAT_1, tmp_path / "run") / name
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format": 2}))
    with pytest.raises(InputError, match=f"{name}: saved in format 2.*Upgrade"):
        load_run(tmp_path / "run")


@pytest.mark.parametrize("name", [*READ_BACK, GRAPH])
@pytest.mark.parametrize("damage", ["missing", "halved"])
def test_a_damaged_file_is_refused_by_name(tmp_path, name, damage):
    path = shutil.copytree(FORMAT_1, tmp_path / "run") / name
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    if damage == "missing":
        path.unlink()
    if name == GRAPH:
        with pytest.raises(InputError, match=name):
            _ = load_run(tmp_path / "run").graph
    else:
        outcome = run("trace", tmp_path / "run")
        assert outcome.code == 2 and name in outcome.err


def test_other_folders_are_refused_with_the_reason(tmp_path, comparison):
    for folder, reason in [(tmp_path, "not a folder of saved"), (comparison, "saves no moves")]:
        with pytest.raises(InputError, match=reason):
            load_run(folder)
    with pytest.raises(InputError, match="Did you mean 'equal'"):
        load_run(FORMAT_1, "equals")


ODD_VALUES = [None, True, -1, 0, 1, 2, 99, 10**400, 0.5, math.nan, "inf", "", "../x", "cycle", []]
ODD_CELLS = ["", "-1", "0", "2", "99", "nan", "inf", "-inf", "1e999", "u1", "李", "leave", '"']


def damage(data, path):
    """Replace one JSON value, one cell, or a stretch of bytes."""
    raw = path.read_bytes()
    if path.suffix == ".json" and data.draw(st.integers(0, 4)):
        document = json.loads(raw)
        holder, key = data.draw(st.sampled_from(list(places(document))))
        holder[key] = data.draw(st.sampled_from(ODD_VALUES))
        path.write_text(json.dumps(document))
    elif path.suffix == ".csv" and data.draw(st.integers(0, 4)):
        rows = [line.split(",") for line in raw.decode().splitlines()]
        row = data.draw(st.sampled_from(rows))
        row[data.draw(st.integers(0, len(row) - 1))] = data.draw(st.sampled_from(ODD_CELLS))
        path.write_text("\n".join(map(",".join, rows)), encoding="utf-8")
    else:
        start, length = data.draw(st.integers(0, len(raw))), data.draw(st.integers(0, 9))
        path.write_bytes(raw[:start] + data.draw(st.binary(max_size=3)) + raw[start + length :])


def places(holder):
    for key in holder if isinstance(holder, dict) else range(min(2, len(holder))):
        yield holder, key
        if isinstance(holder[key], dict | list):
            yield from places(holder[key])


@settings(max_examples=30)
@given(st.data(), st.sampled_from([*READ_BACK, GRAPH]))
def test_any_damage_to_a_run_gives_a_result_or_a_refusal(data, name):
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(FORMAT_1, Path(scratch) / "run")
        damage(data, folder / name)
        assert run("trace", folder, "--verify").code in (0, 2, 3)
        assert run("trace", folder, "--explain").code in (0, 2)
        assert run("report", folder).code in (0, 2)
        try:
            assert load_run(folder).graph.number_of_nodes()
        except InputError as refusal:
            assert str(folder) in str(refusal)


@settings(max_examples=15)
@given(data=st.data())
def test_any_damage_to_a_table_gives_a_page_or_a_refusal(comparison, sweep, data):
    source = data.draw(st.sampled_from([comparison, sweep]))
    with tempfile.TemporaryDirectory() as scratch:
        for name in ("result.json", "manifest.json"):
            shutil.copy(source / name, scratch)
        damage(data, Path(scratch) / "result.json")
        assert run("report", scratch).code in (0, 2)


PLUGIN = """
from costshare.mechanisms import Mechanism

class Halves(Mechanism):
    name = "saved-halves"

    def shares(self, machine, users):
        return [machine.cost(len(users)) / 2] * len(users)
"""


def test_a_plugins_run_needs_the_plugin_named_again(tmp_path):
    plugin, out = tmp_path / "halves.py", tmp_path / "out"
    plugin.write_text(PLUGIN)
    machines = [{"cost": "load"}, {"cost": "9 * load"}]
    scenario = write_scenario(tmp_path, machines=machines, users=6, mechanism="saved-halves")
    assert run_apart(scenario, "--plugin", plugin, "--out", out).code == 0
    shutil.copy(plugin, out)
    refused = run("trace", out, "--verify")
    assert refused.code == 2 and "--plugin" in refused.err
    assert len(load_run(out).moves) > 0
    assert run_apart("trace", out, "--verify", "--plugin", plugin).code == 0
