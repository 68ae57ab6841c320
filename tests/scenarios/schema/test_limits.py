"""Input past a limit is refused, and input within them loads, in bounded memory and time."""

import gzip
import json
import os
import subprocess
import sys
import zipfile

import pytest

from costshare.scenarios.schema import limits

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps are those of Linux")

CAPPED = """
import json, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (40, 40))
from costshare.game import InputError
from costshare.scenarios import load_scenario
for path in sys.argv[1:]:
    try:
        print(json.dumps(repr(load_scenario(path))))
    except InputError as error:
        print(json.dumps(str(error)))
print(json.dumps(sorted({"mesa", "pandas", "scipy"} & set(sys.modules))))
"""
ONE = "machines: [{cost: 1}]\n"
ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(60))
PERIODS = ", ".join(f"p{i}: 1-100000" for i in range(2000))


def machine(entry, users=4):
    return f"machines: [{{{entry}}}]\nusers: {users}"


CASES = {
    "file size": ("", "limit of 64 MB"),
    "table size": ("machines: file size.yaml\nusers: 1", "limit of 64 MB"),
    "values": (ONE + "users: [" + "a," * 6_000_001 + "]", "limit of 6,000,000 values"),
    "table lines": (ONE + "users: lines.csv", "limit of 6,000,000 lines"),
    "nesting": ("users: " + "[" * 100_000, "limit of 20 levels"),
    "json nesting": ('{"a":' * 100_000, "limit of 20 levels"),
    "aliases": (ALIASES, "aliases expand past the limit"),
    "users": (ONE + "users: 1e12", "limit of 2,000,000"),
    "count": (machine("cost: 1, count: 1e9"), "limit of 100,000"),
    "counts": (machine("cost: 1, count: 1e5}, {cost: 1"), "limit of 100,000 machines"),
    "capacity": (machine("cost: 1, count: 2, capacity: 1e12"), "capacity is past the limit"),
    "formula points": (machine("cost: load, capacity: 1e9"), "4,000,000 costs"),
    "curve points": (machine("curve: [1, 2], capacity: 1e9"), "4,000,000 costs"),
    "work": (machine("cost: load**0.3 + load**0.7", users=10**6), "steps of arithmetic"),
    "formula length": (machine("cost: " + "1+" * 600 + "1"), "limit of 1,000 characters"),
    "tower": (machine("cost: 9**9**9"), "limit of 4,000 digits"),
    "exponent": (machine("cost: 1e999999999"), "limit of 4,000 digits"),
    "digits": (machine("cost: " + "9" * 100_000), "limit of 4,000 digits"),
    "denominator": (machine("cost: load / (load + 1)", users=10**6), "common denominator"),
    "name": (machine("cost: 1, name: " + "n" * 201), "limit of 200 characters"),
    "axis": (ONE + "users: 1\nsweep: {seed: 0..1e30}", "limit of 100,000"),
    "grid": (ONE + "users: 1\nsweep: {seed: 1..1000, users: 1..1000}", "limit of 100,000"),
    "large": (machine("cost: 1, count: 10000", users=10**6), "1000000 users, 10000 machines"),
    "long formula": (machine("cost: 10 + load**2, count: 1000", 10**5), "100000 users"),
    "long table": (ONE + "users: users.csv", "100000 users"),
    "teams": (ONE + "users: [{name: a, count: 2e6}, {name: b, count: 2e6}]", "limit of 2,000,000"),
    "unpacked table": (ONE + "users: endless.gz", "limit of 64 MB when unpacked"),
    "unpacked workbook": (ONE + "users: large.xlsx", "limit of 64 MB unpacked"),
    "log line": (ONE + "users: {log: endless.gz}", "limit of 16,000,000 characters"),
    "replay": (
        ONE + f"users: {{registered: [{{name: a, count: 1e5}}], replay: {{{PERIODS}}}}}",
        "limit of 20,000,000",
    ),
}


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    for name, (text, _) in CASES.items():
        (folder / f"{name}.yaml").write_text(text)
    os.truncate(folder / "file size.yaml", limits.FILE_BYTES + 1)
    (folder / "users.csv").write_text("name\n" + "".join(f"n{i}\n" for i in range(100_000)))
    (folder / "lines.csv").write_text("name\n" + "\n" * limits.VALUES)
    # Gzip files may be joined, which makes 2 GB cheap to write.
    (folder / "endless.gz").write_bytes(gzip.compress(b"a" * 2**20) * 2048)
    with zipfile.ZipFile(folder / "large.xlsx", "w", zipfile.ZIP_DEFLATED) as workbook:
        workbook.writestr("xl/sharedStrings.xml", b" " * (limits.FILE_BYTES + 1))
    run = subprocess.run(
        [sys.executable, "-c", CAPPED, *(str(folder / f"{name}.yaml") for name in CASES)],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    return dict(
        zip([*CASES, "heavy imports"], map(json.loads, run.stdout.splitlines()), strict=True)
    )


@pytest.mark.parametrize("case", CASES)
def test_under_caps(answers, case):
    assert CASES[case][1] in answers[case]


def test_loading_imports_nothing_heavy(answers):
    assert answers["heavy imports"] == []
