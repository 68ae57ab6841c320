from ..game import ZERO
from ..game.plan import Segment
from .enforcer import FourStepProtocol
from .protocol import Case, EnforcerProtocol
from .seat_rule import Seat


class StochasticProtocol(FourStepProtocol):
    """Any number of enforcers, who may stay away (the paper's Section 5).

    But for two rest points and what makes a pair, the cases are those of `enforcer`.
    """

    name = "enforcer-stochastic"
    conditions = "capacities of at least 4; costs are rounded up to steps of 4 or more jobs"
    guarantees = (
        "stable; with d ≥ 3 enforcers present, equilibria have the plan's loads and charge at most "
        "2d + 1 times its cost; the expected price of anarchy grows as the log of the users"
    )
    enforcers_needed = None
    ignores = frozenset({"overload"})
    proved = always_stable = covers_cost = True
    poa_bound = EnforcerProtocol.bound_by_plan

    def enforcer_case(self, seat: Seat, segment: Segment, excess: int) -> Case:
        full_or_nearly = excess in (0, segment.length - 1)
        if segment.machine in self.rest_points and full_or_nearly and seat.enforcers == 1:
            return ZERO, "the only enforcer on one of the plan's first two machines (a rest point)"
        return super().enforcer_case(seat, segment, excess)

    def paired(self, seat: Seat) -> bool:
        """She is one of the first two of several enforcers here, beside a regular."""
        return seat.load > seat.enforcers > 1 and seat.position < 2

    @property
    def rest_points(self) -> tuple[int, ...]:
        return self.plan.first_two

    def charge_factor(self, users: int, enforcers: int) -> int:
        # Not the paper's d + 3, which scenarios/lone-enforcers.yaml refutes: see the findings.
        return 2 * enforcers + 1 if enforcers >= 3 else users
