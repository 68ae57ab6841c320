"""The parts of a saved solution that are read back."""

import math
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, Field

from ...game import InputError
from ...mechanisms import Game
from ...mechanisms.verify import find_deviation
from ..manifest import RESULT, damaged
from .entries import Count, Envelope, MechanismName, Number

Span = tuple[Number, Number] | None


class WitnessEntry(BaseModel):
    profile: tuple[Count, ...]
    cost: Number
    charged: Number


class SolutionEntry(BaseModel):
    mechanism: MechanismName
    stable: bool | None = None
    exact: bool
    note: str = ""
    equilibria: int | None = None
    optimum: Number | None = None
    optimum_bounds: Span = None
    poa_bounds: Span = None
    cost_poa_bounds: Span = None
    fitting_poa_bounds: Span = None
    deficit_bounds: Span = None
    expected_users: Number | None = None
    expected_poa_bounds: Span = None
    expected_cost_poa_bounds: Span = None
    replayed_no_equilibrium: Number | None = None
    replayed_poa_bounds: Span = None
    replayed_cost_poa_bounds: Span = None
    worst: WitnessEntry | None = None
    best: WitnessEntry | None = None
    costliest: WitnessEntry | None = None
    shortest: WitnessEntry | None = None
    worst_fitting: WitnessEntry | None = None

    @property
    def witnesses(self) -> list[WitnessEntry]:
        return [value for _, value in self if isinstance(value, WitnessEntry)]


class Solutions(Envelope):
    results: Annotated[list[SolutionEntry], Field(min_length=1)]


def check_witnesses(game: Game, entry: SolutionEntry, folder: Path) -> None:
    """An edited file or plug-in must not get a page that calls any profile an equilibrium."""
    machines = len(game.fleet)
    for profile, charged in {(own.profile, own.charged) for own in entry.witnesses}:
        seats = zip(game.users, profile, strict=False)
        allowed = all(machine < machines and user.may_use(machine) for user, machine in seats)
        if len(profile) != len(game.users) or not allowed:
            raise damaged(folder / RESULT, "a profile does not fit the users and machines")
        if find_deviation(game, profile) or not math.isclose(game.charged(profile), charged):
            raise InputError(
                f"a saved equilibrium of '{entry.mechanism}' does not hold under that rule",
                "Use the files and the plug-in as they were, or run `solve` again.",
                str(folder),
            )
