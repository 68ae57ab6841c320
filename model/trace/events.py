"""What a trace is made of. It stores changes, not profiles, so it grows only with the moves."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

Status: TypeAlias = Literal[
    "equilibrium", "cycle", "trapped", "scheduler-trap", "move-limit", "interrupted"
]


class Event(NamedTuple):
    """A move, an arrival (no source) or a departure (no target). `user` indexes `game.users`."""

    time: float
    day: int
    user: int
    source: int | None
    target: int | None

    @property
    def kind(self) -> str:
        return "arrive" if self.source is None else "leave" if self.target is None else "move"


@dataclass
class Attempt:
    """All that happened after one start."""

    start: tuple[int | None, ...]
    events: list[Event] = field(default_factory=list)
    status: Status = "interrupted"

    def profile_after(self, events: int | None = None) -> tuple[int | None, ...]:
        """The profile after so many events, by default after all."""
        profile = list(self.start)
        for event in self.events[:events]:
            profile[event.user] = event.target
        return tuple(profile)
