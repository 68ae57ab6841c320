"""What the releases documented still runs, and what they saved still opens."""

import importlib
import json
import zipfile

import pytest
from command import run
from games import ROOT
from manual import run_page

import costshare

NAMES = {
    "scenarios": "load_scenario load_plugin Scenario",
    "experiments": "simulate solve compare Comparison Standing Estimate",
    "analysis": "Solution Witness ExpectedSolution",
    "model": "Run SchedulingModel Scheduler",
    "agents": "UserAgent RegularUser Enforcer",
    "mechanisms": "Mechanism Game",
    "mechanisms.enforcer_capacitated": "CapacitatedProtocol",
    "game": "Share ZERO INFINITY Machine User Fleet InputError",
    "report": "load_run",
}
PAGES = sorted((ROOT / "tests/data").glob("release-*/*.txt"))

FOLDERS = [
    pytest.param(archive, folder.name, id=f"{archive.parent.name}-{folder.name}")
    for archive in sorted((ROOT / "tests/data").glob("release-*/folders.zip"))
    for folder in zipfile.Path(archive).iterdir()
]
PRICES = ("poa", "pos", "expected_poa", "replayed_poa")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: f"{page.parent.name}-{page.stem}")
def test_its_programs_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_page(page, tmp_path)


@pytest.mark.parametrize("package", NAMES)
def test_its_names_are_where_they_were(package):
    module = importlib.import_module(f"costshare.{package}")
    assert [name for name in NAMES[package].split() if not hasattr(module, name)] == []


@pytest.mark.parametrize(("archive", "name"), FOLDERS)
def test_its_folders_open(archive, name, tmp_path):
    zipfile.ZipFile(archive).extractall(tmp_path)
    folder = tmp_path / name
    stored = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    saved = json.loads(stored[folder / "result.json"])
    if saved["command"] == "simulate":
        assert costshare.trace(folder, verify=True).verified
        assert len(costshare.load_run(folder).moves)
    if saved["command"] not in ("check", "hunt"):
        outcome = run("report", folder)
        assert outcome.code == 0, outcome.err
        assert "<h1" in (folder / "report.html").read_text(encoding="utf-8")
    for then in saved["results"] if saved["command"] in ("solve", "compare") else ():
        now = costshare.solve(folder / "scenario.yaml", then["mechanism"]).to_dict()["results"][0]
        assert [now.get(key) for key in PRICES] == [then.get(key) for key in PRICES]
    del stored[folder / "manifest.json"]
    assert stored == {path: path.read_bytes() for path in stored}
