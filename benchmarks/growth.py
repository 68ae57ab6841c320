"""Time and memory of whole commands, against the size of the game."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure
from timing import Finished


def draw_growth(
    users: Sequence[int], simulated: Sequence[Finished], solved: Sequence[Finished], path: Path
) -> None:
    figure = Figure(figsize=(8, 3.2), layout="constrained")
    time, memory = figure.subplots(1, 2)
    for label, runs, marker in (("simulate --out", simulated, "o"), ("solve", solved, "s")):
        time.loglog(users, [run.seconds for run in runs], marker=marker, label=label)
        memory.semilogx(users, [run.gigabytes for run in runs], marker=marker)
    time.set(xlabel="users (100 a machine)", ylabel="seconds, start-up included")
    memory.set(xlabel="users (100 a machine)", ylabel="peak memory in GB", ylim=(0, None))
    time.legend()
    figure.savefig(path, dpi=110)
