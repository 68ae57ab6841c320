"""Who paid what, over the days of a run that settled."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ..game.share import Amount
from ..model import Run

NO_TEAM = "(no team)"


@dataclass(frozen=True, repr=False)
class Bills:
    mechanism: str
    users: Sequence[str]
    teams: Sequence[str | None] | None
    paid: Sequence[Amount]
    """By each user."""
    came: int
    """How many users came on any of those days."""
    settled: int
    unsettled: int

    def __repr__(self) -> str:
        return f"Bills({self.mechanism}: {self.settled} days settled, {self.unsettled} did not)"

    @cached_property
    def paying(self) -> Fraction | None:
        """The part of those who came that paid anything. An ε is nothing."""
        return Fraction(sum(map(bool, self.paid)), self.came) if self.came else None

    @cached_property
    def by_payer(self) -> dict[str, Amount]:
        """Every team's sum; or without teams, the users who paid anything."""
        if self.teams is None:
            return {
                user: amount for user, amount in zip(self.users, self.paid, strict=True) if amount
            }
        sums: dict[str, Amount] = defaultdict(Fraction)
        for team, amount in zip(self.teams, self.paid, strict=True):
            sums[team or NO_TEAM] += amount
        return dict(sums)


def bills_of(run: Run, teams: Sequence[str | None] | None) -> Bills:
    present: set[int] = set()
    came: set[int] = set()
    for day in run.days:
        present.update(day.arrived)
        present.difference_update(day.left)
        if day.status == "equilibrium":
            came |= present
    settled = sum(day.status == "equilibrium" for day in run.days)
    names = [user.name for user in run.game.users]
    return Bills(
        run.game.mechanism.name, names, teams, run.paid, len(came), settled, len(run.days) - settled
    )
