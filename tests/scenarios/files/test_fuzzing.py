"""Whatever the readers are given, the answer is a scenario or a clean refusal."""

import gzip
import io
import json
import zipfile
from pathlib import Path

import openpyxl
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
INNER_KEYS += " at team registered replay file log columns learn period sheet encoding slots"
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
        assert (again.history, again.teams) == (scenario.history, scenario.teams)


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


def test_mapped_tables(load):
    source = "{file: fleet.csv, slots: 2, columns: {name: N, capacity: C, 0%: a, 10%: b, 100%: c}}"

    @often
    @given(damaged("N,C,a,b,c\nx,2 vCPUs,$1,$2.5,$3\nx,1 vCPU,$1,$1,$1\n"))
    def fuzz(fleet):
        check(lambda: load(f"machines: {source}\nusers: 1", fleet=fleet))

    fuzz()


def test_logs(load):
    job = "1 {} -1 5 8 -1 -1 -1 -1 -1 1 3 1 -1 -1 -1 -1 -1\n"
    logs = (
        "; UnixStartTime: 749458803\n; TimeZoneString: US/Pacific\n"
        + job.format(0)
        + job.format(9),
        "JobID|JobName|User|Submit\n1|a|ana|2024-03-01T09:15:00\n1.0|a||2024-03-01T09:15:00\n",
        "user,team,time\na,x,3/25/24 2:05 PM +01:00\nb,,1 Mar 2024\n",
        "user;time\na;1711375509\nb;1711375509000\n",
    )

    @settings(max_examples=200)
    @given(
        damaged(*logs), st.sampled_from(["hour", "week"]), st.sampled_from([bytes, gzip.compress])
    )
    def fuzz(jobs, period, pack):
        text = f"machines: [{{cost: 1}}]\nusers: {{log: jobs.csv, period: {period}}}"
        check(lambda: load(text, jobs=pack(jobs)))

    fuzz()


def test_workbooks(load):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in (["name", "cost"], ["=A1", 2.5]):
        book.active.append(row)
    book.save(data)
    parts = {name: zipfile.ZipFile(data).read(name) for name in zipfile.ZipFile(data).namelist()}

    @settings(max_examples=60)
    @given(st.sampled_from(["xl/worksheets/sheet1.xml", "xl/workbook.xml"]), st.data())
    def fuzz(part, data):
        changed = io.BytesIO()
        with zipfile.ZipFile(changed, "w") as archive:
            for name, xml in (parts | {part: data.draw(damaged(parts[part].decode()))}).items():
                archive.writestr(name, xml)
        check(lambda: load("machines: fleet.csv\nusers: 1", fleet=changed.getvalue()))

    fuzz()
