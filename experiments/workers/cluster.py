"""Run independent tasks on a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from ...game import InputError
from ...scenarios.files.plugins import loaded_plugins
from .local import Answer, Task, with_plugins

CONNECT_SECONDS = 10


def run_on_cluster(
    work: Callable[[Task], Answer], tasks: Sequence[Task], address: str
) -> Iterator[Answer]:
    """Yield each answer as it is ready. The workers need costshare, but not the plug-ins' files."""
    try:
        from distributed import Client, as_completed
    except ImportError as error:
        mend = 'In the checkout, run: pip install ".[cluster]"'
        raise InputError("Dask is not installed", mend, "--cluster") from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        mend = "Start one with `dask scheduler`, and give its address as tcp://HOST:PORT."
        raise InputError(f"no Dask scheduler answers at {address}", mend, "--cluster") from error
    with client:
        job = partial(_on_worker, partial(with_plugins, loaded_plugins(), work))
        # Dask would look inside tuples for tasks of its own, so each is wrapped.
        futures = client.map(job, [_Parcel(task) for task in tasks], pure=False)
        for future in as_completed(futures, loop=client.loop):
            try:
                yield future.result()  # pyright: ignore[reportAttributeAccessIssue]
            except InputError:
                raise
            except Exception as error:
                cause = f"the cluster failed: {type(error).__name__}: {error}"
                mend = "Its workers need this version of costshare. Finished cells are kept."
                raise InputError(cause, mend, "--cluster") from error


class _Parcel:
    def __init__(self, task: Any) -> None:
        self.task = task


def _on_worker(work: Callable[[Any], Answer], parcel: _Parcel) -> Answer:
    return work(parcel.task)
