"""Each command begins with its answer, and keeps the paper's symbols for `trace` and `--all`."""

import re

import pytest
from command import EXAMPLES, run

SYMBOLS = re.compile(r"ε|φ|δ|ñ|\bZ\b|4-step|OPT|\bsegment|\bexcess\b|rest point")


@pytest.mark.parametrize(
    ("words", "verdict"),
    [
        ("simulate how-it-works", "Under enforcer the users settled in an equilibrium after 6"),
        ("simulate how-it-works --mechanism equal", "already an equilibrium, 66.7% above the"),
        ("simulate cycle", "did not settle: after 7 moves, the last 6 repeat for ever"),
        ("simulate trap", "did not settle"),
        ("simulate equal-worse --mechanism equal --start worst", "worst equilibrium, at 64 times"),
        ("simulate rotation", "settled in an equilibrium on"),
        ("solve cycle", "Under enforcer the worst equilibrium costs 1.077 times the optimum."),
        ("solve leader-unstable", "Under leader there is no equilibrium"),
        ("plan cycle", "for a cost of 14, 1.077 times the optimum of 13."),
        ("plan figure-1b", "for a cost of 14, which is the optimum."),
        ("check cycle", "enforcer: Passed."),
    ],
)
def test_the_first_line_is_the_verdict(words, verdict):
    command, example, *options = words.split()
    said = run(command, EXAMPLES / f"{example}.yaml", *options).out
    assert verdict in said.splitlines()[0]
    assert SYMBOLS.findall(re.sub(r"next to nothing \(ε\d+\)", "", said)) == []


def test_the_exact_case_is_still_to_be_had(saved):
    assert {"ε", "Z"} <= set(SYMBOLS.findall(run(EXAMPLES / "cycle.yaml", "--all").out))
    assert {"ε", "Z"} <= set(SYMBOLS.findall(run("trace", saved("how-it-works"), "--explain").out))
