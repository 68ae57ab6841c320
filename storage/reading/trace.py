"""A saved attempt with its game: all that a replay needs."""

from dataclasses import dataclass

from ...mechanisms import Game
from ...model.trace.events import Attempt
from ...model.trace.replayer import Replayer
from .entries import RunEntry


@dataclass(frozen=True)
class Trace:
    """All that a replay needs, whether the run has just ended or was read from a folder."""

    game: Game
    attempts: list[Attempt]
    rotation: int
    entry: RunEntry

    def replayer(self, attempt: int) -> Replayer:
        return Replayer(self.game, self.attempts[attempt], self.rotation)

    def first_gap(self) -> str | None:
        """The first event that does not follow from those before it, in words."""
        for index, attempt in enumerate(self.attempts):
            profile, day = list(attempt.start), 1
            for move, event in enumerate(attempt.events, 1):
                place = f"move {move} of attempt {index}"
                if profile[event.user] != event.source:
                    return f"{place} takes {self.game.users[event.user].name} from where she is not"
                if not day <= event.day <= self.last_day(index):
                    return f"{place} is on a wrong day"
                profile[event.user], day = event.target, event.day
        return None

    def last_day(self, attempt: int) -> int:
        """Only the last attempt gets past its first day."""
        return max(1, len(self.entry.days)) if attempt == len(self.attempts) - 1 else 1

    def optimum_on(self, day: int) -> float:
        return self.entry.days[day - 1].optimum if self.entry.days else self.entry.optimum
