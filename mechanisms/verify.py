"""Hold a profile against the plain share rule."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..game import Machine, Share, User
from ..game.fleet import Profile
from ..game.share import ranks
from .game import Game
from .positional import is_positional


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
    paid = {
        user: share
        for machine, crowd in zip(game.fleet, crowds, strict=True)
        for user, share in zip(crowd, game.shares(machine, crowd), strict=True)
    }
    if is_positional(game.mechanism):
        return _by_position(game, crowds, paid, True) or _by_position(game, crowds, paid, False)
    for user, share in paid.items():
        for machine, crowd in zip(game.fleet, crowds, strict=True):
            if share_if_joining(game, machine, crowd, user) < share:
                return Deviation(user, machine.index)
    return None


def _by_position(
    game: Game, crowds: list[list[User]], paid: dict[User, Share], enforcer: bool
) -> Deviation | None:
    """The same test for all users of one role, with one call of the rule for each machine.

    With one stand-in added, the rule prices every position that a newcomer could take.
    """
    payers = sorted(user for user, share in paid.items() if user.enforcer == enforcer and share)
    if not payers:
        return None
    stand_in = User(max(paid).priority + 1, "", enforcer)
    prices: list[Share] = []
    for machine, crowd in zip(game.fleet, crowds, strict=True):
        joined = [*crowd, stand_in]
        shares = zip(joined, game.shares(machine, joined), strict=True)
        prices += [share for user, share in shares if user.enforcer == enforcer]
    ranked = np.array(ranks([*(paid[user] for user in payers), *prices])[0])
    paying, offered = ranked[: len(payers)], ranked[len(payers) :]
    priorities = np.array([user.priority for user in payers])
    for machine, crowd in enumerate(crowds):
        seated = np.array([user.priority for user in crowd if user.enforcer == enforcer])
        offers, offered = offered[: len(seated) + 1], offered[len(seated) + 1 :]
        gaps = np.diff(np.searchsorted(priorities, seated), prepend=0, append=len(payers))
        for index in np.flatnonzero(np.repeat(offers, gaps) < paying):
            place = bisect_left(crowd, payers[index])
            if crowd[place : place + 1] != [payers[index]]:
                return Deviation(payers[index], machine)
    return None
