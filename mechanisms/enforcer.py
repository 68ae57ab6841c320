from ..game import ZERO
from ..game.plan import Segment
from .protocol import FREE_RIDER, PAIR, UNPAIRED, Case, EnforcerProtocol
from .seat_rule import Seat


class FourStepProtocol(EnforcerProtocol):
    """Two known users push everyone to the plan's loads (the paper's Section 4.2)."""

    name = "enforcer"
    conditions = (
        "two users sure to come; capacities of at least 4; costs are rounded up to steps of 4 or "
        "more jobs"
    )
    guarantees = "stable; equilibria have the plan's loads and charge at most 6 times its cost"
    ignores = frozenset({"overload"})
    proved = always_stable = covers_cost = True
    poa_bound = EnforcerProtocol.bound_by_plan

    def enforcer_case(self, seat: Seat, segment: Segment, excess: int) -> Case:
        if excess != 1 and self.paired(seat) and seat.load <= seat.machine.capacity:
            return segment.epsilon, PAIR
        if excess == 1 and seat.enforcers == 1 and segment.number > 1:
            below = self.plan.segment_at(segment.machine, seat.load - 1)
            return below.epsilon, "the only enforcer, one job past a full cost step (excess 1)"
        return segment.cumulative_cost, UNPAIRED

    def regular_case(self, seat: Seat, segment: Segment, excess: int) -> Case:
        cumulative_cost = segment.cumulative_cost
        if excess == 0 and not seat.enforcers and seat.position == 0:
            return segment.cost, "first in line on a full cost step (a full segment)"
        if excess == 0 and seat.enforcers and seat.position == 0:
            return cumulative_cost, "first in line on a full cost step, beside an enforcer (so Z)"
        if excess == 1 and seat.position < 2:
            return cumulative_cost, "first or second in line on a cost step just begun (excess 1)"
        if excess > 1 and seat.position == 0:
            return cumulative_cost, "first in line on a cost step with room left (so Z)"
        return ZERO, FREE_RIDER

    def charge_factor(self, users: int, enforcers: int) -> int:
        return 6  # derived in the findings
