"""Shares and totals along a trace, worked out again from its events."""

from collections.abc import Iterator
from typing import NamedTuple

from ..game import Share
from ..game.share import Amount
from ..mechanisms import Game
from .events import Attempt, Event
from .run import game_on
from .seating import AWAY, Seating


class Step(NamedTuple):
    """An event with its effects. `number` counts an attempt's events from 1."""

    number: int
    event: Event
    share_before: Share | None
    share_after: Share | None
    cost: Amount
    charged: Amount


def replay(game: Game, attempt: Attempt, rotation: int = 0) -> Iterator[Step]:
    seating, day = Seating(game, attempt.start), 1
    for number, event in enumerate(attempt.events, 1):
        if rotation and event.day != day:
            day = event.day
            seating = Seating(game_on(game, rotation, day), seating.profile())
        user = seating.game.users[event.user].priority
        before = None if event.source is None else seating.share(user)
        seating.move(user, AWAY if event.target is None else event.target)
        after = None if event.target is None else seating.share(user)
        yield Step(number, event, before, after, *seating.totals())
