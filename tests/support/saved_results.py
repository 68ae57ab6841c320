import json
import re
import shutil

import pytest
from command import EXAMPLES, run, write_scenario

HOSTILE_USERS = ["=1+1", "</script><b>x", "[bold]y", "NA", "007", "'q", "$x^{$", '@a,"b"']
HOSTILE_MACHINES = ["<img src=x onerror=alert(1)>", "-李&amp;"]
TWO_MACHINES = [{"steps": [[4, 1], [4, 6]]}, {"steps": [[5, 3], [4, 8]]}]
STUCK = {
    "machines": [{"count": 2, "cost": "load", "capacity": 4}],
    "users": [{"name": "pair", "count": 2, "size": 2}, {"name": "big", "size": 3}],
    "mechanism": "incremental",
}

DOCUMENTS = {
    "stuck": STUCK,
    "names": {
        "machines": [m | {"name": n} for m, n in zip(TWO_MACHINES, HOSTILE_MACHINES, strict=True)],
        "users": HOSTILE_USERS,
        "seed": 3,
    },
    "cycle": {
        "machines": [{"cost": 3, "capacity": 4}, {"cost": 2, "capacity": 3}],
        "users": 6,
        "mechanism": "enforcer-capacitated",
        "unchecked": True,
        "dynamics": {"scheduler": "round-robin", "restarts": 2},
    },
    "days": {
        "machines": TWO_MACHINES,
        "users": {"count": 9, "probability": 0.7},
        "mechanisms": ["enforcer-stochastic", "incremental"],
        "days": 4,
        "rotation": True,
    },
    "large": {
        "machines": [{"count": 110, "steps": [[8, cost], [8, 3 * cost]]} for cost in (2, 5)],
        "users": 1200,
    },
}


def page_data(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    return json.loads(re.search(r'id="data">(.*?)</script>', page)[1])


def edited(folder, copy, change):
    """A copy whose result.json went through `change`, with its page made anew."""
    path = shutil.copytree(folder, copy) / "result.json"
    result = json.loads(path.read_text())
    change(result)
    path.write_text(json.dumps(result))
    assert run("report", copy).code == 0
    return copy


@pytest.fixture(scope="session")
def planned(tmp_path_factory):
    """The plan of the paper's Figure 1b."""
    folder = tmp_path_factory.mktemp("plan")
    assert run("plan", EXAMPLES / "figure-1b.yaml", "--out", folder).code == 0
    return folder


def folders_of(command, root):
    def folder(name):
        if not (root / name).exists():
            example = EXAMPLES / f"{name}.yaml"
            scenario = write_scenario(root, **DOCUMENTS[name]) if name in DOCUMENTS else example
            assert run(command, scenario, "--out", root / name).code in (0, 3)
        return root / name

    return folder


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """The folder of a run named in DOCUMENTS, or of an example. Tests must not change it."""
    return folders_of("simulate", tmp_path_factory.mktemp("saved"))


@pytest.fixture(scope="session")
def solved(tmp_path_factory):
    """The same of `solve`."""
    return folders_of("solve", tmp_path_factory.mktemp("solved"))


@pytest.fixture
def copied(saved, tmp_path):
    """The same, to be changed."""
    return lambda name: shutil.copytree(saved(name), tmp_path / name)


@pytest.fixture(scope="session")
def comparison(tmp_path_factory):
    root = tmp_path_factory.mktemp("comparison")
    scenario = write_scenario(root, machines=TWO_MACHINES, users=6)
    assert run("compare", scenario, "--runs", 2, "--workers", 1, "--out", root / "out").code == 0
    return root / "out"


@pytest.fixture(scope="session")
def advised(tmp_path_factory):
    """A comparison over days, in which a price list beats the flat rate."""
    root = tmp_path_factory.mktemp("advised")
    machines = [{"name": "a", "cost": 5, "capacity": 4}, {"name": "b", "cost": 9, "capacity": 8}]
    teams = [HOSTILE_USERS[1], "ads", "web", "lab"]
    users = [{"name": f"u{n}", "team": team, "probability": 0.7} for n, team in enumerate(teams)]
    rules = {"mechanisms": ["flat", "posted"], "prices": {"a": [5, 0, 0, 0], "b": [9] + [0] * 7}}
    scenario = write_scenario(root, machines=machines, users=users, days=5, **rules)
    assert run("compare", scenario, "--runs", 2, "--workers", 1, "--out", root / "out").code == 0
    return root / "out"


@pytest.fixture(scope="session")
def sweep(tmp_path_factory):
    root = tmp_path_factory.mktemp("sweep")
    grid = {"users": [4, 6], "seed": [1, 2]}
    scenario = write_scenario(root, machines=TWO_MACHINES, users=6, sweep=grid)
    assert run("sweep", scenario, "--workers", 1, "--out", root / "out").code == 0
    return root / "out"
