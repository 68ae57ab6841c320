from ..game import ZERO
from .enforcer import FourStepProtocol
from .protocol import Case, Occupancy


class StochasticProtocol(FourStepProtocol):
    """Any number of enforcers, who may stay away, and two rest points (the paper's Section 5).

    But for the rest points and what makes a pair, the cases are those of `enforcer`.
    """

    name = "enforcer-stochastic"
    conditions = "capacities of at least 4; costs are rounded up to 4-step"
    guarantees = (
        "stable; with d ≥ 3 enforcers present, equilibria have the plan's loads and charge at most "
        "2d + 1 times its cost; expected PoA logarithmic in the expected number of users"
    )
    enforcers_needed = None

    def enforcer_case(self, at: Occupancy, position: int) -> Case:
        full_or_nearly = at.excess in (0, at.segment.length - 1)
        if at.machine in self.rest_points and full_or_nearly and at.enforcers == 1:
            return ZERO, "the lone enforcer at a rest point"
        return super().enforcer_case(at, position)

    def paired(self, at: Occupancy, position: int) -> bool:
        """She is one of the first two of several enforcers here."""
        return at.enforcers > 1 and position < 2

    @property
    def rest_points(self) -> tuple[int, ...]:
        return self.plan.first_two

    def charge_factor(self, users: int, enforcers: int) -> int:
        # Not the paper's d + 3, which scenarios/lone-enforcers.yaml refutes: see the findings.
        return 2 * enforcers + 1 if enforcers >= 3 else users
