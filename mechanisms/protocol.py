"""What the paper's three protocols have in common: the plan, the roles and the conditions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from ..game import Fleet, Machine, Share, User
from ..game.costs import STEP
from ..game.plan import Segment
from ..game.share import Amount, ratio
from .base import Unsuitable
from .positional import Positional

Case: TypeAlias = tuple[Share, str]
"""A row of the paper's case table: the share, and who pays it."""


@dataclass(slots=True)
class Occupancy:
    """One machine at one load, in the terms of the case tables."""

    machine: int
    load: int
    capacity: int
    enforcers: int  # |D ∩ S_j|
    regulars: int  # |R ∩ S_j|
    segment: Segment  # ϰ_j, the last segment in use
    excess: int  # w_j, the jobs in that segment, or 0 if it is full


class EnforcerProtocol(Positional):
    """A subclass gives the two case tables. Position 0 is the first of her role (h_1)."""

    enforcers_needed = 2

    def enforcer_case(self, at: Occupancy, position: int) -> Case:
        raise NotImplementedError

    def regular_case(self, at: Occupancy, position: int) -> Case:
        raise NotImplementedError

    def paired(self, at: Occupancy, position: int) -> bool:
        """D ⊆ S_j: both enforcers are here. An unchecked game's only enforcer makes no pair."""
        return at.enforcers == self.enforcer_count > 1

    def charge_factor(self, users: int, enforcers: int) -> int:
        """A proven bound on an equilibrium's total charge, in multiples of the plan's cost."""
        raise NotImplementedError

    @property
    def rest_points(self) -> tuple[int, ...]:
        """The machines on which a lone enforcer can pay nothing."""
        return ()

    def shares(self, machine: Machine, users: Sequence[User]) -> list[Share]:
        return [share for share, _ in self._cases(machine, users)]

    def cases(self, machine: Machine, users: Sequence[User]) -> list[str]:
        return [case for _, case in self._cases(machine, users)]

    def _cases(self, machine: Machine, users: Sequence[User]) -> list[Case]:
        roles = [user.enforcer for user in users]
        at = self._occupancy(machine, len(users), sum(roles))
        cases = []
        enforcers = regulars = 0
        for enforcer in roles:
            if enforcer:
                cases.append(self.enforcer_case(at, enforcers))
                enforcers += 1
            else:
                cases.append(self.regular_case(at, regulars))
                regulars += 1
        return cases

    def seat_share(
        self, machine: Machine, load: int, enforcers: int, enforcer: bool, position: int
    ) -> Share:
        table = self.enforcer_case if enforcer else self.regular_case
        return table(self._occupancy(machine, load, enforcers), position)[0]

    def _occupancy(self, machine: Machine, load: int, enforcers: int) -> Occupancy:
        segment = self.plan.segment_at(machine.index, load)
        inside = load - segment.start
        excess = 0 if inside == segment.length else inside
        return Occupancy(
            machine.index, load, machine.capacity, enforcers, load - enforcers, segment, excess
        )

    @property
    def planning_fleet(self) -> Fleet:
        return self.fleet if self.unchecked else self.fleet.rounded_up

    def check_fleet(self) -> None:
        for machine in self.fleet:
            if machine.capacity < STEP:
                raise Unsuitable(
                    f"machine '{machine.name}' has capacity {machine.capacity}, but "
                    f"'{self.name}' needs at least {STEP} to be sure of an equilibrium",
                    "Raise the capacity, choose another mechanism, or add `unchecked: true`.",
                ).about("machines", machine.index)

    def theorems_apply(self, enforcers: int) -> bool:
        """Whether a day with so many enforcers meets the conditions, as an unchecked one may."""
        all_came = self.enforcers_needed is None or enforcers == self.enforcer_count
        return all_came and self._within_conditions

    @cached_property
    def _within_conditions(self) -> bool:
        if not self.unchecked:
            return True
        try:
            self.check_fleet()
        except Unsuitable:
            return False
        four_step = self.fleet.rounded_up is self.fleet
        return four_step and self.enforcers_needed in (None, self.enforcer_count)

    def poa_bound(self, users: int, enforcers: int) -> Amount | int | None:
        if not self.theorems_apply(enforcers):
            return None
        most = self.charge_factor(users, enforcers) * self.plan.cost(users)
        return ratio(most, self.fleet.optimum(users))
