"""The Mesa model, its schedulers and the trace of a run."""

from typing import TYPE_CHECKING, Any

from .run import Run
from .schedulers import Scheduler

if TYPE_CHECKING:
    from .scheduling import SchedulingModel

__all__ = ["Run", "Scheduler", "SchedulingModel"]


def __getattr__(name: str) -> Any:
    # Importing Mesa takes over a second, which commands that do not simulate must not pay.
    if name == "SchedulingModel":
        from .scheduling import SchedulingModel

        return SchedulingModel
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
