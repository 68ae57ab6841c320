"""Schedulers: who moves next, and which of her equally good best responses she takes."""

from ...mechanisms.registry import Registry
from .base import Scheduler
from .guided import Guided
from .plain import MaxGain, PoissonClocks, Priority, RoundRobin
from .urgent import Urgent

SCHEDULERS = Registry(
    "scheduler", Scheduler, [Guided, PoissonClocks, Urgent, RoundRobin, Priority, MaxGain]
)
