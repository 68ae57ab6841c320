"""The Mesa model, its schedulers and the trace of a run."""

from typing import TYPE_CHECKING

from ..lazy import on_first_use
from .schedulers import Scheduler

if TYPE_CHECKING:
    from .run import Run
    from .scheduling import SchedulingModel

__all__ = ["Run", "Scheduler", "SchedulingModel"]


# Importing Mesa takes over a second, which commands that do not simulate must not pay.
__getattr__ = on_first_use(__name__, run=["Run"], scheduling=["SchedulingModel"])
