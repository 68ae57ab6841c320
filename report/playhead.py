"""Step through a recorded attempt, and put its events into the mechanism's own words."""

from dataclasses import dataclass
from typing import NamedTuple

from ..game import Share
from ..mechanisms import Game
from ..mechanisms.positional import is_positional
from ..mechanisms.verify import joining
from ..model.events import Attempt, Event
from ..model.fast_seating import FastSeating
from ..model.run import game_on
from ..model.seating import AWAY, Seating
from ..model.seatings import seat
from .saved_result import RunEntry
from .text import amount_text

# Work is counted in single shares worked out, about a microsecond each. Clocks are never asked,
# so that the same run always gives the same page.
MACHINE_WORK = 10
"""What one call of the share rule costs, beyond its shares."""
MOVE_WORK = 80
"""What a move costs in a seating that keeps every machine's offers."""


@dataclass(frozen=True)
class Trace:
    """All that a replay needs, whether the run has just ended or was read from a folder."""

    game: Game
    attempts: list[Attempt]
    rotation: int
    entry: RunEntry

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


class Price(NamedTuple):
    share: Share
    case: str

    def __str__(self) -> str:
        return f"{amount_text(self.share)} as {self.case}"


class Playhead:
    """The state after `position` events. It only goes forward. Users are indices of the game's."""

    def __init__(self, trace: Trace, attempt: int) -> None:
        self._trace = trace
        self.events = trace.attempts[attempt].events
        self.seating = Seating(trace.game, trace.attempts[attempt].start)
        self._market: Seating | None = None
        self._lag: dict[int, int] = {}
        self.position, self.day = 0, 1
        self.touched = set(range(len(trace.game.fleet)))
        """The machines whose users or shares changed since the caller last cleared this."""

    @property
    def event(self) -> Event | None:
        """The one that led here."""
        return self.events[self.position - 1] if self.position else None

    def priority(self, user: int) -> int:
        return self.seating.game.users[user].priority

    def begin_day(self, day: int) -> None:
        if self._trace.rotation and day != self.day:
            game = game_on(self._trace.game, self._trace.rotation, day)
            self.seating, self._market = Seating(game, self.seating.profile()), None
            self.touched.update(range(len(game.fleet)))
        self.day = day

    def seek(self, position: int) -> None:
        passed, self.position = self.events[self.position : position], position
        if passed:
            self.begin_day(passed[-1].day)
        for user, target in {event.user: event.target for event in passed}.items():
            priority, machine = self.priority(user), AWAY if target is None else target
            self.touched.update({self.seating.where[priority], machine} - {AWAY})
            self.seating.move(priority, machine)
            self._lag[priority] = machine

    @property
    def market(self) -> Seating:
        """The same state, quick to search but slow to follow moves: it catches up when asked."""
        if not is_positional(self.seating.game.mechanism):
            return self.seating
        if self._market is None or MOVE_WORK * len(self._lag) > self.seating_work():
            self._market = seat(self.seating.game, self.seating.profile())
        else:
            for priority, machine in self._lag.items():
                self._market.move(priority, machine)
        self._lag.clear()
        return self._market

    def seating_work(self) -> int:
        """About how much work it is to set `market` up anew."""
        return MOVE_WORK * (4 + len(self.seating.hosts)) + 3 * len(self.seating.users)

    def price(self, user: int, machine: int) -> Price:
        """What she pays there, or would if she went, by the plain share rule."""
        game = self.seating.game
        crowd, place = joining(self.seating.hosts[machine].crowd(), game.users[user])
        host = game.fleet[machine]
        return Price(game.shares(host, crowd)[place], game.cases(host, crowd)[place])

    def explanation(self) -> str:
        """The last event in a sentence. Only she moved, so her old machine offers her old share."""
        if (event := self.event) is None:
            return "The start."
        user, machines = self.seating.game.users[event.user].name, self.seating.game.fleet.names
        old, new = (
            "" if j is None else f"{machines[j]}, where she {verb} {self.price(event.user, j)}"
            for j, verb in ((event.source, "paid"), (event.target, "pays"))
        )
        if old and new:
            return f"{user} left {old}, for {new}."
        return f"{user} arrived on {new}." if new else f"{user} left the game from {old}."

    def unhappy(self) -> list[int]:
        """The users who could pay less, in priority order."""
        first, count = self.priority(0) if self.seating.users else 0, len(self.seating.users)
        # A rotation shifts every priority by the same amount.
        return [(priority - first) % count for priority in self.market.unhappy()]

    def unhappy_work(self) -> int:
        """About how much work `unhappy` is in this state."""
        seating, machines = self.market, len(self.seating.hosts)
        if isinstance(seating, FastSeating):
            return machines + 4 * sum(len(seating.paying_regulars(j)) for j in range(machines))
        present = len(seating.present)
        if is_positional(seating.game.mechanism):
            payers = sum(map(bool, map(seating.share, seating.present)))
            return 3 * present + payers * (MACHINE_WORK + machines // 2)
        return present * (present + MACHINE_WORK * machines)
