import io
import os
import subprocess
from contextlib import redirect_stdout

import pytest
from command import EXAMPLES, command_line, run
from hypothesis import given
from hypothesis import strategies as st
from rich.text import Text

from costshare.report.terminal.console import say, show_table
from costshare.scenarios import load_scenario


def printed(show, width=None, encoding="utf-8"):
    """The lines on a terminal of this width, or else in a pipe."""
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    with pytest.MonkeyPatch.context() as patch, redirect_stdout(stream):
        if width:
            for name, value in {"FORCE_COLOR": "1", "TERM": "xterm", "COLUMNS": width}.items():
                patch.setenv(name, str(value))
        show()
    stream.seek(0)
    return Text.from_ansi(stream.read()).plain.strip("\n").splitlines()


WORDS = st.lists(st.text("ab-ε", min_size=1, max_size=18), min_size=1, max_size=12)


@given(WORDS, st.integers(20, 60))
def test_prose_wraps_between_words_at_a_terminal_only(words, width):
    text = " ".join(words)
    lines = printed(lambda: say(text), width)
    assert " ".join(lines) == text and max(map(len, lines)) <= width
    assert printed(lambda: say(text * 9)) == [text * 9]


@given(st.lists(st.tuples(WORDS, WORDS, WORDS), min_size=1, max_size=3), st.integers(20, 90))
def test_a_table_fits_with_whole_words_and_no_padding_at_the_end(rows, width):
    cells = [list(map(" ".join, row)) for row in rows]
    lines = printed(lambda: show_table(["x", "y", "z"], cells, left=[0, 2]), width)
    assert all(line == line.rstrip() and len(line) <= width for line in lines)
    shown = {word.rstrip(";") for line in lines for word in line.split()}
    assert {word for row in rows for cell in row for word in cell} <= shown


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_stand_ins_keep_columns_aligned(encoding):
    rows = [["ε1", "∞", "李"], ["10", "≤ 2", "b"]]
    assert printed(lambda: show_table(["φ", "Z", "who"], rows, [2]), encoding=encoding) == [
        " phi     Z  who",
        "-" * 18,
        "eps1   inf  \\u674e",
        "  10  <= 2  b",
    ]


def test_errors_and_answers_are_legible_in_ascii(tmp_path):
    def shown(*arguments):
        ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
        done = subprocess.run(command_line(*arguments), capture_output=True, env=ascii_only)
        return (done.stdout + done.stderr).decode("ascii")

    plan = shown("plan", EXAMPLES / "cycle.yaml", "--all")
    assert "eps1 > eps2" in plan and "phi" in plan and "\\" not in plan
    assert "no-phi-eps.yaml" in shown("plan", tmp_path / "no-φ-ε.yaml")


def test_the_choice_of_enforcers_is_legible_in_ascii():
    reason = load_scenario(EXAMPLES / "arrivals.yaml").game().enforcer_reason
    (line,) = printed(lambda: say(reason), encoding="ascii")
    assert "floor(3 ln n~" in line and "\\" not in line


def test_a_move_past_capacity_says_so(tmp_path):
    run(EXAMPLES / "cycle.yaml", "--out", tmp_path)
    lines = run("trace", tmp_path, "--explain").out.splitlines()
    assert [line[:2] for line in lines if "has 5 jobs for 4 places" in line] == ["3."]
