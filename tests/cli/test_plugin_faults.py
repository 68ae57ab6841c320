"""Each runs in a process of its own, so that no plug-in stays registered here."""

import pytest
from command import run_apart, write_scenario

RULE = """from costshare.mechanisms import Mechanism

class Mine(Mechanism):
    name = "mine"

    def shares(self, machine, users):
        print("debugging")
        return [{}] * len(users)
"""


@pytest.fixture
def scenario(tmp_path):
    machines = [{"cost": 1, "capacity": 6}, {"cost": 9, "capacity": 6}]
    start = {"start": ["m1", "m2", "m2"]}
    return write_scenario(tmp_path, machines=machines, users=3, mechanism="mine", dynamics=start)


def plugin(folder, share):
    (folder / "mine.py").write_text(RULE.format(share))
    return "--plugin", folder / "mine.py"


def test_a_rule_that_fails_on_the_start_is_named_with_its_line(scenario, tmp_path):
    outcome = run_apart(scenario, *plugin(tmp_path, "machine.cost(len(users)) ** 2"))
    assert (outcome.code, "Traceback" in outcome.err) == (2, False)
    assert "mechanism 'mine', on machine 'm1' with users u1, raised TypeError" in outcome.err
    assert "(mine.py, line 8)" in outcome.err


def test_a_saved_run_needs_its_plug_in_as_it_was(scenario, tmp_path):
    out, share = tmp_path / "out", "machine.cost(len(users)) / len(users)"
    saved = run_apart(scenario, *plugin(tmp_path, share), "--out", out, "--json")
    assert saved.results[0]["moves"] == 2  # and its print did not spoil the JSON
    assert "name it with --plugin" in run_apart("trace", out).err
    edited = run_apart("trace", out, *plugin(tmp_path, f"2 * {share}"))
    assert (edited.code, "prices move 1 differently" in edited.err) == (2, True)
