from ..game import INFINITY, Share
from .seat_rule import Seat, SeatRule


class FlatRate(SeatRule):
    """Every slot of a machine has one price: its cost at full load, over its capacity."""

    name = "flat"
    guarantees = "stable; every order of moves ends; need not cover the cost"
    ignores = frozenset({"load", "position", "overload"})
    # A move lowers the mover's share and raises nobody's.
    proved = always_stable = always_settles = True

    def share(self, seat: Seat) -> Share:
        capacity = seat.machine.capacity
        return INFINITY if seat.load > capacity else seat.machine.cost(capacity) / capacity

    def case(self, seat: Seat) -> str:
        if seat.load > seat.machine.capacity:
            return "a user of a machine over capacity"
        return "a user at the machine's flat rate"
