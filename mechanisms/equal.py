from ..game import Share
from .seat_rule import Seat, SeatRule, balanced_bound


class EqualShare(SeatRule):
    """Every slot in use on a machine pays the same part of its cost."""

    name = "equal"
    guarantees = (
        "budget balanced; stable if all sizes are 1; price of anarchy at most n for n alike users"
    )
    ignores = frozenset({"position", "overload"})
    proved = always_stable = True
    settles_without_sizes = True  # by Rosenthal's potential
    covers_cost = budget_balanced = True
    poa_bound = balanced_bound

    def share(self, seat: Seat) -> Share:
        return seat.machine.cost(seat.load) / seat.load
