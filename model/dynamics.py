"""The settings of a simulation."""

from dataclasses import dataclass

NAMED_STARTS = ("random", "plan", "optimum")
DEFAULT_RESTARTS = 50


@dataclass(frozen=True)
class Dynamics:
    """How a run starts, who moves next and when it gives up. None means the default."""

    scheduler: str = "guided"
    start: str | tuple[int, ...] = "random"
    """One of `NAMED_STARTS`, or a machine's index for each registered user."""
    max_moves: int | None = None
    """For each attempt, and for each day."""
    restarts: int | None = None

    def move_limit(self, users: int, machines: int) -> int:
        if self.max_moves is not None:
            return self.max_moves
        return 3_000 + 10 * users + 30 * machines

    def may_restart(self, restarts: int, moves: int, move_limit: int) -> bool:
        """Whether a run that has used so many restarts and moves gets another attempt."""
        if self.start != "random":
            return False
        if self.restarts is not None:
            return restarts < self.restarts
        # A scheduler that never finishes would otherwise spend its whole limit fifty times.
        return restarts < DEFAULT_RESTARTS and moves < max(200_000, 3 * move_limit)
