"""Hold a profile against the plain share rule."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from ..game import INFINITY, Machine, Share, User
from ..game.fleet import Profile
from ..game.integers import Integers
from ..game.pulse import pulsing
from ..game.share import ranks
from .game import Game
from .pricing.tariffs import TellsApart

_PHASE = "verifying"


class Deviation(NamedTuple):
    """A user who would pay less on another machine."""

    user: User
    machine: int


def joining(crowd: Sequence[User], user: User) -> tuple[Sequence[User], int]:
    """The crowd with this user in it, where she may be already, and her place."""
    place = bisect_left(crowd, user)
    if place == len(crowd) or crowd[place] != user:
        crowd = [*crowd[:place], user, *crowd[place:]]
    return crowd, place


def share_if_joining(game: Game, machine: Machine, crowd: Sequence[User], user: User) -> Share:
    """What `user` pays beside `crowd`, which may hold her already."""
    crowd, place = joining(crowd, user)
    return game.shares(machine, crowd)[place]


def find_deviation(game: Game, profile: Profile) -> Deviation | None:
    """None exactly if the profile is a pure Nash equilibrium. Every user tries every machine."""
    crowds = game.crowds(profile)
    hosts = pulsing(_PHASE, zip(game.fleet, crowds, strict=True), len(crowds))
    paid = [game.shares(machine, crowd) for machine, crowd in hosts]
    if game.by_seat:
        with suppress(TellsApart):
            search = partial(_by_position, game, crowds, paid)
            return search(True) or search(False)
    for user, share in pulsing(
        _PHASE, zip(chain(*crowds), chain(*paid), strict=True), len(game.users), 64
    ):
        for machine, crowd in zip(game.fleet, crowds, strict=True):
            if share_if_joining(game, machine, crowd, user) < share:
                return Deviation(user, machine.index)
    return None


def _by_position(
    game: Game, crowds: list[list[User]], paid: list[list[Share]], enforcer: bool
) -> Deviation | None:
    """The same test for all users of one role, in O(n log n).

    The users between two neighbours on a machine would all take one position there, so only the
    one of them who pays most matters.
    """
    members = [[user for user in crowd if user.enforcer == enforcer] for crowd in crowds]
    users = list(chain(*members))
    if not users:
        return None
    paying = [
        s for u, s in zip(chain(*crowds), chain(*paid), strict=True) if u.enforcer == enforcer
    ]
    asked: list[Share] = []
    for machine, crowd, own in pulsing(
        _PHASE, zip(game.fleet, crowds, members, strict=True), len(crowds)
    ):
        if len(own) == len(users):
            asked += [INFINITY] * (len(own) + 1)  # nobody is left to come
        else:
            outsider = users[-1] if own and own[0] is users[0] else users[0]
            asked += _asked_of_newcomer(game, machine, crowd, outsider)
    ranked = np.array(ranks(paying + asked)[0])
    order = np.argsort([user.priority for user in users])
    pays, places = ranked[order], np.argsort(order)
    firsts = np.cumsum([0, *map(len, members)])
    starts, stops = np.insert(places + 1, firsts[:-1], 0), np.insert(places, firsts[1:], len(users))
    for gap in np.flatnonzero(_highest(pays, starts, stops) > ranked[len(users) :])[:1]:
        mover = order[starts[gap] + pays[starts[gap] : stops[gap]].argmax()]
        target = np.searchsorted(firsts + np.arange(len(firsts)), gap, side="right") - 1
        return Deviation(users[mover], int(target))
    return None


def _asked_of_newcomer(
    game: Game, machine: Machine, crowd: list[User], outsider: User
) -> list[Share]:
    """With any one user of a role added, the rule prices every position that one could take."""
    joined, _ = joining(crowd, outsider)
    shares = game.shares(machine, joined)
    if game.tariffs.presumed:
        ends, prices = game.tariffs.get(machine.index, len(joined), 0, False)
        if shares != [prices[bisect_right(ends, place)][1] for place in range(len(joined))]:
            raise TellsApart
    return [s for user, s in zip(joined, shares, strict=True) if user.enforcer == outsider.enforcer]


def _highest(values: Integers, starts: Integers, stops: Integers) -> Integers:
    """The maximum of each range, or -1 for an empty one, by doubling windows."""
    highest, lengths, width = np.full(len(starts), -1), stops - starts, 1
    while len(values):
        fit = np.flatnonzero((width <= lengths) & (lengths < 2 * width))
        highest[fit] = np.maximum(values[starts[fit]], values[stops[fit] - width])
        values, width = np.maximum(values[:-width], values[width:]), 2 * width
    return highest
