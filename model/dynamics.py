"""The settings of a simulation."""

from dataclasses import dataclass
from numbers import Integral
from typing import TypeAlias

from ..game.errors import InputError, suggest
from ..mechanisms import Game
from .schedulers import SCHEDULERS

Start: TypeAlias = str | tuple[int, ...]
NAMED_STARTS = ("random", "plan", "optimum")
SOLVED_STARTS = ("worst", "best")
"""Equilibria. Whoever runs the model solves the game first, and gives it the profile."""


def is_solved(start: Start) -> bool:
    """Such as `worst`, or `worst:equal`, which names the rule whose equilibrium it is."""
    return isinstance(start, str) and start.partition(":")[0] in SOLVED_STARTS


@dataclass(frozen=True)
class Dynamics:
    """How a run starts, who moves next and when it gives up. None means the default."""

    scheduler: str = "guided"
    start: Start = "random"
    """One of `NAMED_STARTS`, or a machine's index for each registered user."""
    max_moves: int | None = None
    """For each attempt, and for each day."""
    restarts: int | None = None

    def check(self, game: Game, days: int) -> None:
        """For settings given from Python. A scenario's have been checked, with their lines."""
        if not isinstance(game, Game):
            raise InputError(f"{game!r} is not a game", "Pass scenario.game().")
        users, machines = len(game.users), len(game.fleet)
        if isinstance(self.start, str):
            if is_solved(self.start):
                cause = f"the model cannot solve its game for the start '{self.start}'"
                extreme = self.start.partition(":")[0]
                mend = f"Use simulate(), or pass start=solve(...).{extreme}.profile."
                raise InputError(cause, mend)
            if self.start not in NAMED_STARTS:
                cause = f"there is no start '{self.start}'"
                raise InputError(cause, suggest(self.start, NAMED_STARTS))
        elif len(self.start) != users or not all(
            isinstance(machine, Integral) and 0 <= machine < machines for machine in self.start
        ):
            mend = f"Give each of the {users} users a machine's index, from 0 to {machines - 1}."
            raise InputError("the start is not a profile", mend)
        elif not game.alike:
            for user, machine in zip(game.users, self.start, strict=True):
                if not user.may_use(machine):
                    cause = f"the start puts '{user.name}' on a machine that she may not use"
                    raise InputError(cause, "Choose one of her `machines`.")
        if min(days - 1, self.max_moves or 0, self.restarts or 0) < 0:
            raise InputError("a setting is too small", "Use days from 1, and limits from 0.")

    def move_limit(self, game: Game) -> int:
        if self.max_moves is not None:
            return self.max_moves
        return SCHEDULERS[self.scheduler].move_limit(game)


def unplaced(start: Start) -> Start:
    """For asking whether moves settle, of which a start at an equilibrium tells nothing."""
    return "random" if is_solved(start) else start


def places_to_rotate(rotation: bool | int, users: int, days: int) -> int:
    """Each day. True makes the priority order go round about once in all the days."""
    return max(1, users // days) if rotation is True else int(rotation)


def game_on(game: Game, rotation: int, day: int) -> Game:
    return game.rotated(rotation * (day - 1)) if rotation and day > 1 and game.users else game
