"""Rules that know a user only by her seat."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from ..game import Machine, Share, User
from ..game.users import load_of
from .base import Mechanism


class Seat(NamedTuple):
    """One user's place on one machine."""

    machine: Machine
    load: int
    """How many users are there, she among them."""
    enforcer: bool
    position: int
    """From 0, by priority, among those of her role there."""
    enforcers: int
    """How many enforcers are there, she among them if she is one."""


class SeatRule(Mechanism):
    """A mechanism under which a share depends only on the seat. It needs `name` and `share`.

    Every such rule is simulated fast, and solved exactly at the size of a fleet.

    >>> class Deposit(SeatRule):
    ...     name = "deposit"
    ...
    ...     def share(self, seat):
    ...         half = seat.machine.cost(seat.load) / 2
    ...         return half / seat.load + (half if seat.position == 0 else 0)
    """

    def share(self, seat: Seat) -> Share:
        """What the user in this seat pays: a `Share`, an `int` or a `Fraction`."""
        raise NotImplementedError("a seat rule must define share(seat)")

    def case(self, seat: Seat) -> str:
        """Why she pays that, in words that can follow "she pays 3 as"."""
        return f"one of {seat.load} users" if seat.load > 1 else "the only user"

    def shares(self, machine: Machine, users: Sequence[User]) -> list[Share]:
        return list(map(self.share, seats_of(machine, users)))

    def cases(self, machine: Machine, users: Sequence[User]) -> list[str]:
        return list(map(self.case, seats_of(machine, users)))


def seats_of(machine: Machine, users: Sequence[User]) -> Iterator[Seat]:
    roles = [user.enforcer for user in users]
    load, enforcers, taken = load_of(users), sum(roles), [0, 0]
    for role in roles:
        yield new_seat((machine, load, role, taken[role], enforcers))
        taken[role] += 1


def seat_at(machine: Machine, users: Sequence[User], place: int) -> Seat:
    roles = [user.enforcer for user in users]
    return Seat(
        machine, load_of(users), roles[place], roles[:place].count(roles[place]), sum(roles)
    )


new_seat: Callable[[tuple[Any, ...]], Seat] = partial(tuple.__new__, Seat)
"""Twice as fast as `Seat(...)`."""


def balanced_bound(self: Mechanism, users: int, enforcers: int) -> int:
    """The `poa_bound` of the baselines, under which nobody pays more than her machine costs."""
    # Unless the loads are optimal, some machine holds fewer jobs than in OPT. Anyone can go
    # there and pay at most C(OPT).
    return max(1, users)
