"""The manual's commands and examples run, and print what it shows."""

import importlib
import re

import pytest
from command import EXAMPLES, run
from games import ROOT
from manual import blocks, file_name, run_page
from ruamel.yaml import YAML

from costshare.cli.app import COMMANDS
from costshare.experiments import solve
from costshare.report.words.numbers import amount_text
from costshare.scenarios import load_scenario

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "(?:sh|python)")], ids=lambda page: page.name
)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_page(page, tmp_path)


def test_every_whole_scenario_loads():
    found = [
        b for page in PAGES for b in blocks(page, "yaml") if "machines:" in b and not file_name(b)
    ]
    assert found
    for block in found:
        assert load_scenario(YAML(typ="safe").load(block)).users


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_shows_the_datacenters_true_prices():
    scenario = load_scenario(EXAMPLES / "datacenter.yaml")
    names = re.search(r"^ +(enforcer .*)", PAGES[0].read_text(), re.M)[1].split()
    shown = re.search(r"^PoA (.*)", PAGES[0].read_text(), re.M)[1].replace("*", "").split()
    prices = [solve(scenario, name).poa for name in names]
    assert shown == [amount_text(price, 4) if price else "none" for price in prices]


def test_the_api_page_lists_exactly_what_the_packages_export():
    listed, package = {}, None
    for row in re.findall(
        r"^\|(.*?)\|(.*?)\|", (ROOT / "docs/reference/python.md").read_text(), re.M
    )[2:]:
        package = row[0].strip(" `") or package
        listed.setdefault(package, set()).update(re.findall(r"`(\w+)", row[1]))
    assert len(listed) == 8
    for package, names in listed.items():
        assert set(importlib.import_module(f"costshare.{package}").__all__) == names


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_is_documented(command):
    manual = "".join(page.read_text() for page in PAGES)
    options = set(re.findall(r"^  (--[a-z-]+)", run(command, "--help").out, re.M))
    assert options
    assert {option for option in options if option not in manual} == set()
