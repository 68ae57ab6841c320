"""Expectations over the days, and the paper's bound on them."""

import math
from dataclasses import dataclass
from fractions import Fraction

from ...game.share import Amount
from ...mechanisms import Game
from ...mechanisms.enforcer_stochastic import StochasticProtocol
from .solution import Bounds, outline


@dataclass(frozen=True, repr=False)
class ExpectedSolution:
    """Expectations over the days. They are None if some day has no equilibrium."""

    game: Game
    optimum: Amount | None
    """The expected optimal cost."""
    stable: bool | None
    exact: bool
    method: str
    expected_poa_bounds: Bounds | None
    expected_pos_bounds: Bounds | None
    plan_ratio_bounds: Bounds | None
    """Of the worst charge over Delayed-OPT's cost, which is what the paper bounds."""
    no_equilibrium_probability: Fraction
    unsolved_probability: Fraction
    note: str = ""
    treated_as_seat_rule: bool = False
    replayed: "ExpectedSolution | None" = None
    """With a log: the same means over its real days, in place of independent arrivals."""

    def __repr__(self) -> str:
        found = outline(self.prices[0], self.exact)
        return f"ExpectedSolution({self.game.mechanism.name}: {found})"

    @property
    def prices(self) -> tuple[Bounds | None, Bounds | None]:
        return self.expected_poa_bounds, self.expected_pos_bounds

    @property
    def expected_poa(self) -> Amount | None:
        return self._exactly(self.expected_poa_bounds)

    @property
    def expected_pos(self) -> Amount | None:
        return self._exactly(self.expected_pos_bounds)

    @property
    def plan_ratio(self) -> Amount | None:
        return self._exactly(self.plan_ratio_bounds)

    @property
    def replayed_poa(self) -> Amount | None:
        return self.replayed and self.replayed.expected_poa

    @property
    def replayed_pos(self) -> Amount | None:
        return self.replayed and self.replayed.expected_pos

    @property
    def replayed_poa_bounds(self) -> Bounds | None:
        return self.replayed and self.replayed.expected_poa_bounds

    @property
    def replayed_pos_bounds(self) -> Bounds | None:
        return self.replayed and self.replayed.expected_pos_bounds

    @property
    def mended_bound(self) -> float | None:
        """What is proved of `plan_ratio`, with the paper's own enforcers."""
        return None if self.paper_bound is None else mended_bound(sum(self.game.chances))

    @property
    def paper_bound(self) -> float | None:
        """What the paper states as the bound on `plan_ratio`, for `enforcer-stochastic`."""
        if not (isinstance(self.game.mechanism, StochasticProtocol) and self.game.mechanism.proved):
            return None
        return papers_bound(sum(self.game.chances))

    def _exactly(self, bounds: Bounds | None) -> Amount | None:
        return bounds[0] if self.exact and bounds else None


def papers_bound(expected_users: Fraction | float) -> float:
    """3 ln ñ + 18, and 18 for ñ ≤ 1. It is false: see the findings."""
    return 3 * math.log(max(1, expected_users)) + 18


def mended_bound(expected_users: Fraction | float) -> float:
    """6 ln ñ + 16, which is what the paper's proof gives once its lemma is mended."""
    return 6 * math.log(max(1, expected_users)) + 16
