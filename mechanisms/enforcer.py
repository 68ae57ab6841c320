from ..game import ZERO
from .protocol import Case, EnforcerProtocol, Occupancy


class FourStepProtocol(EnforcerProtocol):
    """Two known users push everyone to Delayed-OPT's loads (the paper's Section 4.2)."""

    name = "enforcer"
    conditions = "two users sure to come; capacities of at least 4; costs are rounded up to 4-step"
    guarantees = "stable; equilibria have the plan's loads and charge at most 6 times its cost"

    def enforcer_case(self, at: Occupancy, position: int) -> Case:
        if at.excess != 1 and self.paired(at, position) and at.regulars and at.load <= at.capacity:
            return at.segment.epsilon, "an enforcer paired beside a regular"
        if at.excess == 1 and at.enforcers == 1 and at.segment.number > 1:
            below = self.plan.segment_at(at.machine, at.load - 1)
            return below.epsilon, "the lone enforcer just past a full segment"
        return at.segment.cumulative_cost, "an enforcer with no claim to ε"

    def regular_case(self, at: Occupancy, position: int) -> Case:
        cumulative_cost = at.segment.cumulative_cost
        if at.excess == 0 and not at.enforcers and position == 0:
            return at.segment.cost, "first regular of a full segment"
        if at.excess == 0 and at.enforcers and position == 0:
            return cumulative_cost, "first regular of a full segment with an enforcer"
        if at.excess == 1 and position < 2:
            return cumulative_cost, "first or second regular of a newly opened segment"
        if at.excess > 1 and position == 0:
            return cumulative_cost, "first regular of a part-filled segment"
        return ZERO, "a regular behind the payers"

    def charge_factor(self, users: int, enforcers: int) -> int:
        return 6  # derived in docs/explanation/findings.md
