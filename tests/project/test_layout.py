import ast
import doctest
import importlib
import re
import tomllib

import pytest
from games import ROOT

LAYERS = [
    *("game", "mechanisms", "agents", "model", "analysis", "scenarios", "experiments"),
    *("storage", "report", "commands", "cli"),
]
SOURCES = sorted(
    path.relative_to(ROOT) for layer in LAYERS for path in (ROOT / layer).rglob("*.py")
)
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())


def imported_roots(path):
    """The folder or library at the head of each import."""
    for node in ast.walk(ast.parse((ROOT / path).read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif (
            isinstance(node, ast.ImportFrom) and node.module and node.level in (0, len(path.parts))
        ):
            yield node.module.split(".")[0]


def test_a_folder_imports_only_from_those_above_it():
    for path in SOURCES:
        below = LAYERS[LAYERS.index(path.parts[0]) + 1 :]
        assert not {*below, "costshare"} & set(imported_roots(path)), path


def test_only_agents_and_model_import_mesa():
    assert {path.parts[0] for path in SOURCES if "mesa" in imported_roots(path)} == {
        "agents",
        "model",
    }


def test_every_package_is_installed():
    folders = {".".join(("costshare", *path.parent.parts)) for path in SOURCES}
    assert {"costshare", *folders} == set(PROJECT["tool"]["setuptools"]["packages"])


def test_the_citation_names_this_version():
    cited = re.search(r"^version: (.*)", (ROOT / "CITATION.cff").read_text(), re.M)[1]
    assert cited == PROJECT["project"]["version"]


@pytest.mark.parametrize("path", [p for p in SOURCES if ">>>" in (ROOT / p).read_text()], ids=str)
def test_docstring_examples(path):
    module = importlib.import_module(".".join(("costshare", *path.with_suffix("").parts)))
    outcome = doctest.testmod(module)
    assert outcome.attempted or "+SKIP" in (ROOT / path).read_text()
    assert not outcome.failed
