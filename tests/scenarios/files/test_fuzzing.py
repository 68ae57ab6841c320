"""Whatever the readers are given, the answer is a scenario or a clean refusal."""

import json
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from costshare import scenarios
from costshare.game import InputError
from costshare.scenarios import load_scenario
from costshare.scenarios.schema.keys import ScenarioFile
from costshare.scenarios.schema.machines.arithmetic import FUNCTIONS

often = settings(max_examples=150)
EXAMPLES = Path(scenarios.__file__).parent
PIECES = [
    *"[]{}:,;-#&*!|>'\"%?\\\n\t .0179é李\x00\x85\u2028",
    *("<<: ", "&a ", "*a", "!!str ", "---\n", "%YAML 1.3\n", "null", "1e999", "1,250", "\\U", "//"),
]
INNER_KEYS = "name count capacity cost steps curve probability start scheduler from to equal u1"
KEYS = st.sampled_from([*ScenarioFile.model_fields, *INNER_KEYS.split()])
SCALARS = st.one_of(
    st.none() | st.booleans() | st.integers(-2, 9) | st.floats(-1, 50) | st.text(max_size=5),
    st.sampled_from(["u1", "m1", "equal", "plan", "1..3", "30%", "1/0", "\ud800", b"", 1j]),
    st.sampled_from([float("nan"), float("inf"), 5e-324, 10**400]),
)
VALUES = st.recursive(
    SCALARS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS | SCALARS, inner, max_size=3),
    max_leaves=6,
)
FORMULAS = st.recursive(
    st.sampled_from(["load", "0", "1", "-1", "2", "0.5", "0.3", "999", "1e300", "1e-300"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from([*"+-*/%^,", "//", "**"]), inner)
        | st.builds("{}({})".format, st.sampled_from(list(FUNCTIONS)), inner)
        | st.builds("{}({}, {})".format, st.sampled_from(["log", "round", "max"]), inner, inner)
    ),
    max_leaves=6,
)


@st.composite
def damaged(draw, *texts):
    text = draw(st.sampled_from(texts))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(text)))
        text = text[:at] + draw(st.sampled_from(PIECES)) + text[at + draw(st.integers(0, 3)) :]
    return text.encode(draw(st.sampled_from(["utf-8", "utf-8", "utf-16", "cp1252"])), "ignore")


def check(loading):
    try:
        scenario = loading()
    except InputError as error:
        assert error.where and error.cause and error.mend
        assert str(error).isprintable()
    else:
        again = load_scenario(json.loads(json.dumps(scenario.document)))
        assert (again.fleet.machines, again.users) == (scenario.fleet.machines, scenario.users)


@often
@given(FORMULAS | st.text("load+-*/().,0129e_ ", max_size=12))
def test_formulas(text):
    check(lambda: load_scenario({"machines": [{"cost": text}], "users": 4}))


@often
@given(st.dictionaries(KEYS, VALUES, max_size=1), st.dictionaries(KEYS, VALUES, max_size=1))
def test_mappings(top, machine):
    check(lambda: load_scenario({"machines": [{"cost": 1} | machine], "users": 2} | top))
    check(lambda: load_scenario({"machines": [{"cost": 1}], "users": 2}).changed(**top))


def test_scenario_files(load):
    trap = load_scenario(EXAMPLES / "trap.yaml")
    block = "machines:\n- &a\n  name: 'a'\n  cost: [1, 2]\n- <<: *a\n  name: \"b\"\nusers:\n- x\n"

    @often
    @given(damaged(trap.to_yaml(), json.dumps(trap.document), block) | st.binary(max_size=30))
    def fuzz(content):
        check(lambda: load(content))

    fuzz()


def test_tables(load):
    fleets = ("name,count,capacity,cost\na,2,4,1.5\nb,,,load\n", 'T\n0%;50%;100%\n1;"2,5";3\n')

    @often
    @given(damaged(*fleets), damaged("name,probability\na,0.5\nb,30%\n", "name\na\nb\n"))
    def fuzz(fleet, users):
        check(lambda: load("machines: fleet.csv\nusers: 1", fleet=fleet))
        check(lambda: load("machines: [{cost: 1}]\nusers: users.csv", users=users))

    fuzz()
