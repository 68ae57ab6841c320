"""Steps that the commands share: read the scenario, show progress, deliver the result."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..mechanisms import Game
from ..report.results import json_text
from ..report.text import console, safe, say
from ..scenarios import Scenario, load_plugin, load_scenario
from .options import CLOSED_PIPE


def load_plugins(plugins: Sequence[Path] | None) -> None:
    for plugin in plugins or ():
        load_plugin(plugin)


def read_scenario(
    path: Path,
    plugins: Sequence[Path] | None,
    mechanisms: Sequence[str] | None = None,
    **flags: Any,
) -> Scenario:
    """The scenario, with each flag that was given in place of its key."""
    load_plugins(plugins)
    scenario = load_scenario(path)
    changes = {key: value for key, value in flags.items() if value is not None}
    if mechanisms:
        changes["mechanisms"] = list(dict.fromkeys(",".join(mechanisms).split(",")))
    return scenario.changed(**changes) if changes else scenario


def games_of(scenario: Scenario) -> list[Game]:
    return [scenario.game(name) for name in scenario.mechanisms or [None]]


@contextmanager
def progress(label: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
    """Yields a function that takes how much is done. Only a terminal shows the bar."""
    screen = console(stderr=True)
    if not screen.is_terminal:
        yield lambda done: None
        return
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    count = "{task.completed:,}" + ("" if total is None else "/{task.total:,}")
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TextColumn(count))
    with Progress(*columns, TimeElapsedColumn(), console=screen, transient=True) as bar:
        task = bar.add_task(safe(label), total=total)
        yield lambda done: bar.update(task, completed=done)


@contextmanager
def deferred_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C only sets the event, so that work can stop between two moves."""
    pressed = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield pressed
        return

    def note(*_: object) -> None:
        if pressed.is_set():
            raise KeyboardInterrupt
        pressed.set()

    before = signal.signal(signal.SIGINT, note)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, before)


def deliver(
    result: dict[str, Any], as_json: bool, show: Callable[[], None], out: Path | None
) -> None:
    """Print the result. Call it after saving, so that a closed pipe loses nothing."""
    try:
        if as_json:
            sys.stdout.write(json_text(result))
        else:
            show()
        sys.stdout.flush()
    except BrokenPipeError:
        drop_output()
        sys.exit(CLOSED_PIPE)
    if out:
        print(f"Saved in {safe(str(out))}", file=sys.stderr)


def drop_output() -> None:
    """After a failed write: Python flushes stdout again as it exits, which would fail too."""
    if sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def show_each(
    show: Callable[..., None], *columns: Sequence[Any], **settings: Any
) -> Callable[[], None]:
    """For `deliver`: show one mechanism's answer after another, with a blank line between."""

    def show_all() -> None:
        for number, row in enumerate(zip(*columns, strict=True)):
            if number:
                say()
            show(*row, **settings)

    return show_all
