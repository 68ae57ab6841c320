"""Clocks for functions and for whole commands."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

RUN = str(Path(__file__).parents[1] / "run.py")
Answer = TypeVar("Answer")


class Finished(NamedTuple):
    seconds: float
    gigabytes: float
    output: str

    @property
    def result(self) -> dict[str, Any]:
        return json.loads(self.output)["results"][0]


def timed(work: Callable[[], Answer], repeats: int = 1) -> tuple[float, Answer]:
    """The best of several times, and the answer."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = work()
        runs.append((time.perf_counter() - start, answer))
    return min(runs, key=lambda run: run[0])


def python(*arguments: object, repeats: int = 1) -> Finished:
    """Run Python in a process of its own, which must succeed, and note its peak memory."""

    def once() -> tuple[float, str]:
        with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
            words = [sys.executable, *map(str, arguments)]
            process = subprocess.Popen(words, stdout=output, stderr=errors)
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            output.seek(0)
            errors.seek(0)
            require(not process.returncode, f"{words} exited {process.returncode}: {errors.read()}")
            return usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6), output.read()

    seconds, (gigabytes, output) = timed(once, repeats)
    return Finished(seconds, gigabytes, output)


def costshare(
    command: str, scenario: dict[str, Any], *options: object, save: bool = False
) -> Finished:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "scenario.json")
        path.write_text(json.dumps(scenario))
        out = ["--out", Path(folder, "out")] if save else []
        return python(RUN, command, path, "--json", *options, *out)


def require(condition: object, failure: str) -> None:
    """A time counts only if the answer was right."""
    if not condition:
        sys.exit(f"Benchmark failed: {failure}")
