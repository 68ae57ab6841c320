"""Run the command line in this process, or in one of its own."""

import io
import json
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from games import ROOT

from costshare.cli import main

EXAMPLES = ROOT / "scenarios"


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def results(self):
        return json.loads(self.out)["results"]


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as stop:
            return Outcome(stop.code or 0, out.getvalue(), err.getvalue())


def command_line(*arguments):
    return [sys.executable, str(ROOT / "run.py"), *map(str, arguments)]


def run_apart(*arguments, **more):
    done = subprocess.run(command_line(*arguments), capture_output=True, text=True, **more)
    return Outcome(done.returncode, done.stdout, done.stderr)


def write_scenario(folder, **document):
    path = folder / "scenario.json"
    path.write_text(json.dumps(document))
    return path
