"""The manual's commands and examples run, and print what it shows."""

import importlib
import re
import shlex
import shutil
import subprocess
import sys

import pytest
from command import EXAMPLES, run, run_apart
from games import ROOT
from ruamel.yaml import YAML

from costshare.cli.app import COMMANDS
from costshare.experiments import solve
from costshare.report.words.numbers import amount_text
from costshare.scenarios import load_scenario

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def file_name(block):
    named = re.match(r"# (\S+\.(?:py|yaml))\n", block)
    return named and named[1]


def squeezed(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "(?:sh|python)")], ids=lambda page: page.name
)
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "scenarios", ignore=shutil.ignore_patterns("*.py*"))
    monkeypatch.chdir(tmp_path)
    for block in filter(file_name, blocks(page, "(?:python|yaml)")):
        (tmp_path / file_name(block)).write_text(block)
    output = ""
    for line in "".join(blocks(page, "sh")).splitlines():
        words, status = shlex.split(line, comments=True), re.search(r"# exit (\d+)", line)
        assert words[:2] == ["python", "run.py"]
        # A plug-in would stay registered in this process.
        outcome = (run_apart if "--plugin" in words else run)(*words[2:])
        assert outcome.code == (int(status[1]) if status else 0), f"{line}\n{outcome.err}"
        output += outcome.out
    for line in "".join(blocks(page, "text")).splitlines():
        assert squeezed(line) in squeezed(output)
    if program := "\n".join(block for block in blocks(page, "python") if not file_name(block)):
        done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr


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
