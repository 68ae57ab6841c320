"""The most and the least that equilibria charge on a kind of day, by the first method to reach."""

from collections.abc import Hashable
from functools import cached_property

from ...game.share import Amount
from ...mechanisms import Game
from ..budget import Budget, OutOfReach
from .days import MAX_USERS_TOLD_APART, DayKind
from .enumeration import census
from .seats.solver import SeatSolver
from .structural.structure import Structure


class DaySolver:
    def __init__(self, game: Game, method: str, budget: Budget) -> None:
        self._game, self._method, self._budget = game, method, budget
        self.methods_used: set[str] = set()
        self._structure: Structure | OutOfReach = OutOfReach("sampling bounds no expectation")
        self._known: dict[Hashable, list[Amount]] = {}

    @cached_property
    def _seats(self) -> SeatSolver | OutOfReach:
        try:
            return SeatSolver(self._game, self._game.most_users, self._budget)
        except OutOfReach as reason:
            return reason

    @cached_property
    def by_seat(self) -> bool:
        """For a rule with only `shares`, that is known once all its tariffs have been asked."""
        if not self._game.tariffs.presumed:
            return True
        return self._allows("seats") and isinstance(self._seats, SeatSolver)

    @property
    def charge_bounds(self) -> tuple[Amount, Amount] | None:
        """On every day's equilibria, if the seat solver has been set up."""
        seats = vars(self).get("_seats")
        return seats.charge_bounds if isinstance(seats, SeatSolver) else None

    def prepare(self, users: range) -> None:
        """For the days with so many users, which share a structure's work."""
        if self._allows("structural"):
            try:
                self._structure = Structure(self._game.mechanism, users, self._budget)
            except OutOfReach as reason:
                self._structure = reason

    def charges(self, day: DayKind) -> list[Amount]:
        """Empty if the day has no equilibrium. Raises `OutOfReach`."""
        key = day.users, day.enforcers, day.present
        if key not in self._known:
            self._budget.tick()
            self._known[key] = self._solve(day)
        return self._known[key]

    def _allows(self, method: str) -> bool:
        return self._method in ("auto", method)

    def _solve(self, day: DayKind) -> list[Amount]:
        reason = OutOfReach("sampling bounds no expectation")
        for method in filter(self._allows, ("structural", "seats", "enumerate")):
            try:
                charges = self._by(method, day)
            except OutOfReach as failure:
                self._budget.tick()
                reason = failure
            else:
                self.methods_used.add(method)
                return charges
        raise reason

    def _by(self, method: str, day: DayKind) -> list[Amount]:
        if method == "enumerate":
            game = self._game.among(self._present(day))
            _, worst, best = census(game, self._budget)
            return [game.charged(profile) for profile in (worst, best) if profile is not None]
        solver = self._structure if method == "structural" else self._seats
        if isinstance(solver, OutOfReach):
            raise OutOfReach(*solver.args)
        return [shape.charged for shape in solver.shapes(day.users, day.enforcers)]

    def _present(self, day: DayKind) -> list[int]:
        if day.present is not None:
            return list(day.present)
        if not self.by_seat:
            most = MAX_USERS_TOLD_APART
            raise OutOfReach(
                f"a rule that tells users apart is solved for up to {most} uncertain users"
            )
        users = self._game.users
        enforcers = [index for index, user in enumerate(users) if user.enforcer]
        regulars = [index for index, user in enumerate(users) if not user.enforcer]
        return sorted(enforcers[: day.enforcers] + regulars[: day.users - day.enforcers])
