"""Run independent tasks on several cores."""

import gc
import signal
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from threading import Lock, current_thread, main_thread
from typing import Any, TypeVar

from ...scenarios.files.plugins import Plugin, install_plugins, loaded_plugins

Task = TypeVar("Task")
Answer = TypeVar("Answer")

_INSTALLING = Lock()  # a cluster's worker runs tasks in several threads


def run_tasks(
    work: Callable[[Task], Answer], tasks: Iterable[Task], workers: int | None, ordered: bool = True
) -> Iterator[Answer]:
    """Yield each answer as it is ready. `workers` None means all cores; plug-ins go along."""
    if workers == 1:
        yield from map(work, tasks)
        return
    from joblib import Parallel, delayed

    plugins = loaded_plugins()
    order = "generator" if ordered else "generator_unordered"
    # The workers collect garbage as seldom as this process does.
    pool = Parallel(
        workers or -1, return_as=order, initializer=gc.set_threshold, initargs=gc.get_threshold()
    )
    with _deaf_to_ctrl_c():
        answers: Any = pool(delayed(with_plugins)(plugins, work, task) for task in tasks)
    yield from answers


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """Workers that start now inherit this, and leave Ctrl-C to the process that stops them."""
    if current_thread() is not main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def with_plugins(plugins: tuple[Plugin, ...], work: Callable[[Task], Answer], task: Task) -> Answer:
    with _INSTALLING:
        install_plugins(plugins)
    return work(task)
