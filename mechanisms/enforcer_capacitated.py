from ..game import INFINITY, ZERO
from ..game.plan import Segment
from .base import Unsuitable
from .protocol import Case, EnforcerProtocol, Occupancy


class CapacitatedProtocol(EnforcerProtocol):
    """Two known users, on machines of constant cost up to a capacity (the paper's Section 4.1)."""

    name = "enforcer-capacitated"
    conditions = "two users sure to come; one constant cost a machine; capacities of at least 4"
    guarantees = "stable; equilibria have the plan's loads and charge at most 3 times its cost"

    def enforcer_case(self, at: Occupancy, position: int) -> Case:
        segment = self._real_segment(at)
        if at.load <= at.capacity and self.paired(at, position) and at.regulars:
            return segment.epsilon, "an enforcer paired beside a regular"
        if at.load > at.capacity and at.enforcers == 1:
            return segment.epsilon, "the lone enforcer of an overloaded machine"
        return segment.cumulative_cost, "an enforcer with no claim to ε"

    def regular_case(self, at: Occupancy, position: int) -> Case:
        if at.load <= at.capacity and position > 0:
            return ZERO, "a regular behind the payer"
        if at.load == at.capacity and not at.enforcers:
            return at.segment.cost, "first regular of a full machine"
        if at.load == at.capacity:
            return at.segment.cumulative_cost, "first regular of a full machine with an enforcer"
        if at.load < at.capacity:
            return at.segment.cumulative_cost, "first regular of a part-filled machine"
        return INFINITY, "a regular of an overloaded machine"

    def _real_segment(self, at: Occupancy) -> Segment:
        """This protocol has no endless segment: an overloaded machine keeps its ε and its Z."""
        return self.plan.segment_at(at.machine, min(at.load, at.capacity))

    def check_fleet(self) -> None:
        super().check_fleet()
        for machine in self.planning_fleet:
            if len(machine.cost.ends) > 1:
                raise Unsuitable(
                    f"the cost of machine '{machine.name}' grows with its load, but "
                    f"'{self.name}' needs one constant cost up to the capacity",
                    "Use the mechanism 'enforcer', or add `unchecked: true`.",
                ).about("machines", machine.index)

    def charge_factor(self, users: int, enforcers: int) -> int:
        return 3  # derived in docs/explanation/findings.md
