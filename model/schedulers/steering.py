"""The guided scheduler's preferences among strict best responses."""

from random import Random

import numpy as np

from ...game.integers import Integers
from ...mechanisms.protocol import EnforcerProtocol
from ..seating.fast import NOBODY, FastSeating
from .aim import Aim
from .base import Move

# How often a plain random move replaces the preferred one when nothing comes closer to the aim.
WANDER = 0.25
# How often such a move may unseat an enforcer who is where she should be.
UNSETTLE = 0.02
# How often any preference is dropped, once the enforcers have moved more than they should need.
SHAKE = 0.05
# How often a machine is drained to find a user who can ride free where one is needed.
DIG = 0.1
# Users whose best responses are worked out in one search for a useful move.
TRIES = 6


class Steering:
    def __init__(self, seating: FastSeating, mechanism: EnforcerProtocol, random: Random) -> None:
        self._seating = seating
        self._random = random
        self._aim = Aim(seating, mechanism, random)
        self._offers = seating.offers[False]
        machines = len(seating.hosts)
        self._loads = np.zeros(machines, np.int64)
        self._last_payer = np.zeros(machines, np.int64)
        # A regular behind this priority rides free on the machine.
        self._free_behind = np.zeros(machines, np.int64)
        self._stale = set(range(machines))
        self._enforcer_moved = False
        self._enforcer_moves = 0
        self._digging: int | None = None

    def expect(self, move: Move) -> None:
        """Note a move that is about to happen."""
        user, target = move
        self._stale.update((self._seating.where[user], target))
        self._enforcer_moved |= self._seating.users[user].enforcer

    def choose(self) -> Move | None:
        self._catch_up()
        surplus = self._loads - self._aim.loads
        over, under = surplus > 0, surplus < 0
        if self._random.random() < SHAKE and self._enforcer_moves > 4 * len(self._aim.enforcers):
            return self._any_move(under)
        return (
            self._keep_digging()
            or self._enforcer_to_focus(surplus)
            or self._drain_focus(surplus, under)
            or self._free_ride(over, under)
            or self._fill_focus(surplus)
            or self._paid_ride(over, under)
            or self._start_digging(under)
            or self._pass_surplus_on(over)
            or self._crowd_focus(over)
            or self._any_move(under)
        )

    def _catch_up(self) -> None:
        for machine in self._stale:
            payers = self._seating.paying_regulars(machine)
            self._loads[machine] = self._seating.hosts[machine].load
            self._last_payer[machine] = payers[-1] if payers else NOBODY
            free = not self._offers.back[machine]
            never = len(self._seating.where)
            self._free_behind[machine] = self._offers.cutoff[machine] if free else never
        self._stale.clear()
        if self._enforcer_moved:
            self._aim.renew()
            self._enforcer_moved = False
            self._enforcer_moves += 1

    def _enforcer_to_focus(self, surplus: Integers) -> Move | None:
        focus = self._aim.focus
        if focus is None or surplus[focus]:
            return None
        for user in self._some(self._aim.unsettled()):
            if focus in self._seating.best_responses(user):
                return user, focus
        return None

    def _drain_focus(self, surplus: Integers, under: Integers) -> Move | None:
        """Its earliest payer goes first, as she would be the hardest to move later."""
        focus = self._aim.focus
        if focus is None or surplus[focus] <= 0:
            return None
        for user in self._seating.paying_regulars(focus)[:1]:
            if useful := [j for j in self._seating.best_responses(user) if under[j]]:
                return user, self._random.choice(useful)
        return None

    def _crowd_focus(self, over: Integers) -> Move | None:
        """A payer who is content on the focus leaves only if a newcomer raises her price."""
        focus = self._aim.focus
        if focus is None or not over[focus] or self._random.random() < WANDER:
            return None
        targets = np.arange(len(over)) == focus
        return self._free_ride(~targets, targets)

    def _free_ride(self, sources: Integers, targets: Integers) -> Move | None:
        """A payer leaves a source for a target on which she pays nothing."""
        payers = self._last_payer[sources]
        if not len(payers):
            return None
        open_to_some = (targets & (self._free_behind < payers.max())).nonzero()[0]
        if not len(open_to_some):
            return None
        target = open_to_some[self._offers.front[open_to_some].argmin()]
        movers = payers[payers > self._free_behind[target]]
        return int(movers[self._random.randrange(len(movers))]), int(target)

    def _fill_focus(self, surplus: Integers) -> Move | None:
        """The focus may need more jobs than the plan gives it: borrow them."""
        focus = self._aim.focus
        if focus is None or surplus[focus] >= 0:
            return None
        targets = np.arange(len(surplus)) == focus
        return self._free_ride(~targets, targets)

    def _paid_ride(self, over: Integers, under: Integers) -> Move | None:
        """Only users early in priority have no free seat anywhere, and so open a machine."""
        for user in self._payers_of(over, earliest=True):
            useful = [j for j in self._seating.best_responses(user) if under[j]]
            if useful:
                return user, self._random.choice(useful)
        return None

    def _start_digging(self, under: Integers) -> Move | None:
        """If no payer is late enough to ride free on the needy machine, uncover one who is."""
        needy = self._aim.needy
        if needy is None or not under[needy] or self._random.random() >= DIG:
            return None
        paying = (self._last_payer != NOBODY).nonzero()[0].tolist()
        for machine in sorted(self._some(paying), key=lambda j: -self._last_payer[j]):
            if (
                machine != needy
                and self._seating.hosts[machine].regulars[-1] > self._free_behind[needy]
            ):
                self._digging = machine
                return self._keep_digging()
        return None

    def _keep_digging(self) -> Move | None:
        """Each payer who leaves a machine hands the bill to someone later in priority."""
        machine, self._digging = self._digging, None
        if machine is None or (user := int(self._last_payer[machine])) == NOBODY:
            return None
        options = self._seating.best_responses(user)
        if self._aim.needy in options:
            return user, self._aim.needy
        if not options:
            return None
        self._digging = machine
        return user, self._random.choice(options)

    def _pass_surplus_on(self, over: Integers) -> Move | None:
        if self._random.random() < WANDER:
            return None
        for user in self._payers_of(over, earliest=False):
            if options := self._seating.best_responses(user):
                return user, self._toward_early_users(options)
        return None

    def _any_move(self, under: Integers) -> Move | None:
        unhappy = self._seating.unhappy()
        if not unhappy:
            return None
        if self._random.random() >= UNSETTLE:
            unhappy = [user for user in unhappy if user not in self._aim.settled] or unhappy
        user = self._random.choice(unhappy)
        options = self._seating.cheapest(user)
        if self._random.random() < WANDER:
            return user, self._random.choice(options)
        return user, self._toward_early_users([j for j in options if under[j]] or options)

    def _toward_early_users(self, options: list[int]) -> int:
        """Crowd the machine whose payers are earliest in priority: they can go anywhere next."""
        return options[self._free_behind[options].argmin()]

    def _payers_of(self, machines: Integers, earliest: bool) -> list[int]:
        chosen = (machines & (self._last_payer != NOBODY)).nonzero()[0]
        if earliest:
            chosen = chosen[np.argsort(self._last_payer[chosen])[:TRIES]]
        payers = self._seating.paying_regulars
        return [user for j in self._some(chosen.tolist()) for user in self._some(payers(j))]

    def _some(self, items: list[int]) -> list[int]:
        return self._random.sample(items, min(len(items), TRIES))
