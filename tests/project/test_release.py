"""What the first release documented still runs, unchanged."""

import importlib

import pytest
from games import ROOT
from manual import run_page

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
PAGES = sorted((ROOT / "tests/data/release-0.1").glob("*.txt"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_its_programs_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_page(page, tmp_path)


@pytest.mark.parametrize("package", NAMES)
def test_its_names_are_where_they_were(package):
    module = importlib.import_module(f"costshare.{package}")
    assert [name for name in NAMES[package].split() if not hasattr(module, name)] == []
