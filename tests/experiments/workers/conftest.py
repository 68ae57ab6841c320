import importlib
import sys

import pytest

RULE = """
from costshare import Mechanism
from costshare.model.schedulers import Scheduler
from own_tariff import markup

class Marked(Mechanism):
    name = "marked"

    def shares(self, machine, users):
        return [markup() * machine.cost(len(users)) / len(users)] * len(users)

class Lowest(Scheduler):
    name = "lowest"

    def choose(self):
        for user in sorted(self.seating.unhappy()):
            return user, self.seating.best_responses(user)[0]
"""


@pytest.fixture
def own_rule(tmp_path, monkeypatch):
    """A module, and a helper that it imports, whose files are gone: no worker can import them."""
    (tmp_path / "own_rule.py").write_text(RULE)
    (tmp_path / "own_tariff.py").write_text("FACTOR = 2\ndef markup():\n    return FACTOR\n")
    with monkeypatch.context() as patch:
        patch.syspath_prepend(tmp_path)
        module = importlib.import_module("own_rule")
    for name in ("own_rule", "own_tariff"):
        (tmp_path / f"{name}.py").unlink()
    yield module, sys.modules["own_tariff"]
    del sys.modules["own_rule"], sys.modules["own_tariff"]
