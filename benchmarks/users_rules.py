"""The rules that the tests stand in for users with, and `equal` retyped in both ways."""

import sys
from collections.abc import Sequence
from pathlib import Path

from costshare import Mechanism, SeatRule
from costshare.game import Machine, Share, User
from costshare.mechanisms.seat_rule import Seat

sys.path.append(str(Path(__file__).parents[1] / "tests/support"))
from rules import PLAIN, VARIANTS, Surcharge

__all__ = ["PLAIN", "VARIANTS", "RetypedSeats", "RetypedShares", "Surcharge"]


class RetypedSeats(SeatRule):
    name = "retyped-seats"

    def share(self, seat: Seat) -> Share:
        return seat.machine.cost(seat.load) / seat.load


class RetypedShares(Mechanism):
    name = "retyped-shares"

    def shares(self, machine: Machine, users: Sequence[User]) -> list[Share]:
        return [machine.cost(len(users)) / len(users)] * len(users)
