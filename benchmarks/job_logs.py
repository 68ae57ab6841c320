"""Reading a million jobs, by 4,000 users over a year, in each format."""

import gzip
import tempfile
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path
from random import Random

from timing import Rows, python, require

NEW_YEAR, SECONDS = datetime(2025, 1, 1), 365 * 86_400
READ = "import sys, costshare; print(len(costshare.load_scenario(sys.argv[1]).users))"


def _at(second: int) -> datetime:
    return NEW_YEAR + timedelta(seconds=second)


FORMATS: dict[str, tuple[str, str, Callable[[int, int, int], str]]] = {
    "CSV, ISO 8601": ("jobs.csv", "user,time", lambda _, user, t: f"u{user},{_at(t):%FT%T}"),
    "CSV, `03/25/2025 02:05:09 PM`": (
        "jobs.csv",
        "user,time",
        lambda _, user, t: f"u{user},{_at(t):%m/%d/%Y %I:%M:%S %p}",
    ),
    "sacct, with a step for each job": (
        "jobs.txt",
        "JobID|User|Submit",
        lambda job, user, t: f"{job}|u{user}|{_at(t):%FT%T}\n{job}.batch||{_at(t):%FT%T}",
    ),
    "Standard Workload Format, gzipped": (
        "jobs.swf.gz",
        "; UnixStartTime: 1735689600",
        lambda job, user, t: f"{job} {t} 0 60 1 -1 -1 1 60 -1 1 {user} 1 -1 -1 -1 -1 -1",
    ),
}


def log(tiny: bool) -> Rows:
    jobs, users = (1_000, 10) if tiny else (1_000_000, 4_000)
    for title, (name, heading, line) in FORMATS.items():
        dice = Random(1)
        with tempfile.TemporaryDirectory() as folder:
            opener = gzip.open if name.endswith(".gz") else open
            with opener(Path(folder, name), "wt") as stream:
                print(heading, file=stream)
                for job in range(1, jobs + 1):
                    print(line(job, dice.randint(1, users), dice.randrange(SECONDS)), file=stream)
            scenario = Path(folder, "scenario.yaml")
            scenario.write_text(f"machines: [{{cost: 1}}]\nusers: {{log: {name}}}")
            read = python("-c", READ, scenario)
        require(int(read.output) == users, "users went missing")
        yield (
            f"Load {jobs:,} jobs: {title}",
            f"{read.seconds:.3g} s, {read.gigabytes:.2f} GB",
            "",
            "",
        )
