"""Schedulers: who moves next, and which of her equally good best responses she takes."""

from ...mechanisms.registry import Registry
from .base import Scheduler
from .guided import Guided
from .plain import MaxGain, PoissonClocks, Priority, RoundRobin

SCHEDULERS = Registry(
    "scheduler", Scheduler, [Guided, PoissonClocks, RoundRobin, Priority, MaxGain]
)
