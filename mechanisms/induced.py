"""The game that a mechanism induces among its users."""

from __future__ import annotations

import math
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from ..game import Fleet, InputError, Machine, Share, User
from ..game.fleet import Profile
from ..game.share import Amount, total
from .base import Mechanism, Unsuitable
from .choosing import Choice, likeliest_first, papers_choice
from .registry import MECHANISMS, PLUGIN_MODULE, PluginError


@dataclass(frozen=True, repr=False)
class Game:
    """A fleet, its registered users and a mechanism. A profile follows the order of `users`."""

    mechanism: Mechanism
    users: tuple[User, ...]
    probabilities: tuple[Fraction, ...] | None = None
    enforcer_reason: str = ""

    def __repr__(self) -> str:
        return f"Game({self.mechanism.name}, {len(self.users)} users, {len(self.fleet)} machines)"

    @property
    def fleet(self) -> Fleet:
        return self.mechanism.fleet

    @cached_property
    def enforcers(self) -> tuple[User, ...]:
        return tuple(user for user in self.users if user.enforcer)

    @cached_property
    def chances(self) -> tuple[Fraction, ...]:
        """Each user's probability of coming: 1 where the game gives none."""
        return self.probabilities or (Fraction(1),) * len(self.users)

    def among(self, present: Iterable[int]) -> Game:
        """The game of one day, on which the users at these indices came."""
        return replace(self, users=tuple(self.users[i] for i in present), probabilities=None)

    def rotated(self, places: int) -> Game:
        """The game after the first `places` users went to the end of the priority order."""
        count = len(self.users)
        users = (user._replace(priority=(user.priority - places) % count) for user in self.users)
        return replace(self, users=tuple(users))

    def crowds(self, profile: Profile) -> list[list[User]]:
        """Each machine's users, in priority order."""
        crowds: list[list[User]] = [[] for _ in self.fleet]
        for user, machine in zip(self.users, profile, strict=True):
            if machine is not None:
                crowds[machine].append(user)
        return [sorted(crowd) for crowd in crowds]

    def charged(self, profile: Profile) -> Amount:
        """The sum of all shares (Ĉ), without ε."""
        crowds = zip(self.fleet, self.crowds(profile), strict=True)
        return total(share for machine, crowd in crowds for share in self.shares(machine, crowd))

    def shares(self, machine: Machine, users: Sequence[User]) -> list[Share]:
        """The mechanism's plain share rule, with a plug-in's faults turned into messages."""
        return self._ask(self.mechanism.shares, Share, "shares", machine, users)

    def cases(self, machine: Machine, users: Sequence[User]) -> list[str]:
        return self._ask(self.mechanism.cases, str, "cases", machine, users)

    def poa_bound(self, users: int, enforcers: int) -> Amount | None:
        with blaming(f"mechanism '{self.mechanism.name}', in poa_bound,"):
            bound = self.mechanism.poa_bound(users, enforcers)
            if isinstance(bound, float) and math.isfinite(bound):
                return Fraction(bound)
            return None if bound is None else Share(bound).amount

    def _ask(
        self, rule: Callable, kind: type, noun: str, machine: Machine, users: Sequence[User]
    ) -> list[Any]:
        if not users:
            return []
        try:
            answers = [a if type(a) is kind else kind(a) for a in rule(machine, tuple(users))]
        except InputError:
            raise
        except Exception as error:
            fault = _raised(error)
            raise self._fault(fault, noun, machine, users) from error
        if len(answers) != len(users):
            fault = f"returned {len(answers)} {noun} instead of {len(users)}"
            raise self._fault(fault, noun, machine, users)
        return answers

    def _fault(self, fault: str, noun: str, machine: Machine, users: Sequence[User]) -> PluginError:
        names = ", ".join(user.name for user in users[:12])
        more = f" and {len(users) - 12} more" if len(users) > 12 else ""
        return PluginError(
            f"mechanism '{self.mechanism.name}', on machine '{machine.name}' with users "
            f"{names}{more}, {fault}",
            f"Its {noun}() must return one answer for each user, past capacity too.",
        )


@contextmanager
def blaming(culprit: str) -> Iterator[None]:
    """Report an exception in a plug-in's code as that plug-in's fault."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise PluginError(f"{culprit} {_raised(error)}", "Mend the plug-in.") from error


def _raised(error: Exception) -> str:
    """With the last line of a plug-in's file on the way to it."""
    places = [
        f" ({frame.f_code.co_filename}, line {line})"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__", "").startswith(PLUGIN_MODULE)
    ]
    return f"raised {type(error).__name__}: {error}{''.join(places[-1:])}"


def induce(
    mechanism: str | type[Mechanism],
    fleet: Fleet,
    users: int | Sequence[str],
    *,
    enforcers: int | Sequence[int] | None = None,
    probabilities: Sequence[Fraction] | None = None,
    unchecked: bool = False,
    parameters: Mapping[str, Any] | None = None,
) -> Game:
    """Set up a game, or raise `Unsuitable` with the condition that it breaks.

    `users` is a number or names in priority order; `enforcers` a number or indices into those.
    """
    kind = MECHANISMS[mechanism] if isinstance(mechanism, str) else mechanism
    names = [f"u{number + 1}" for number in range(users)] if isinstance(users, int) else users
    if len(names) > fleet.capacity:
        raise Unsuitable(
            f"{len(names)} users exceed the fleet's capacity of {fleet.capacity} "
            f"by {len(names) - fleet.capacity}",
            "Add machines or capacity, or register fewer users.",
        ).about("users")
    chances = (Fraction(1),) * len(names) if probabilities is None else tuple(probabilities)
    choice = _choose_enforcers(kind, chances, enforcers)
    with blaming(f"mechanism '{kind.name}', while being set up,"):
        rule = kind(
            fleet, enforcer_count=len(choice.users), unchecked=unchecked, parameters=parameters
        )
        if not unchecked:
            rule.check_fleet()
    if not unchecked:
        _check_known_users(kind, choice.users, names, chances)
    chosen = set(choice.users)
    members = tuple(User(index, name, index in chosen) for index, name in enumerate(names))
    return Game(rule, members, None if probabilities is None else chances, choice.reason)


def _choose_enforcers(
    kind: type[Mechanism], chances: Sequence[Fraction], wanted: int | Sequence[int] | None
) -> Choice:
    needed = kind.enforcers_needed
    if needed == 0:
        return Choice([], "")
    if isinstance(wanted, int):
        if wanted > len(chances):
            cause = f"{wanted} enforcers are asked for, but there are {len(chances)} users"
            raise Unsuitable(cause, "Ask for fewer.").about("enforcers")
        return Choice(sorted(likeliest_first(chances)[:wanted]), "the number asked for")
    if wanted is not None:
        return Choice(sorted(wanted), "as listed")
    if needed is None:
        return papers_choice(chances)
    return Choice(list(range(min(needed, len(chances)))), "first in priority")


def _check_known_users(
    kind: type[Mechanism], chosen: Sequence[int], names: Sequence[str], chances: Sequence[Fraction]
) -> None:
    needed = kind.enforcers_needed
    if needed is None:
        return
    if len(chosen) != min(needed, len(names)):
        raise Unsuitable(
            f"'{kind.name}' needs exactly {needed} enforcers to be sure of an equilibrium, "
            f"not {len(chosen)}",
            f"List {needed}, use the mechanism 'enforcer-stochastic', or add `unchecked: true`.",
        ).about("enforcers")
    for user in chosen:
        if chances[user] != 1:
            raise Unsuitable(
                f"'{kind.name}' needs its enforcers present with probability 1, but "
                f"'{names[user]}' comes with probability {float(chances[user]):g}",
                "List enforcers who are sure to come, or use the mechanism 'enforcer-stochastic'.",
            ).about("users")
