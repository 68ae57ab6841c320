"""Whether the horizon, the capacity of machines that give none, shaped the plan.

Let U be the cost of some way to place the n users. Delayed-OPT has placed them all by a budget of
2U. A machine's loads that cost more are in no optimum until then, so cutting them off changes
nothing. A constant cost never gets there. But once such a machine holds more than the n users and
all the others together, an optimum takes as many of them as it can pay for, whatever they hold.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..game import InputError
from ..game.costs import STEP
from ..game.plan import Plan
from ..mechanisms import Game, Mechanism
from ..mechanisms.protocol import EnforcerProtocol
from ..scenarios import Scenario
from ..scenarios.schema import limits
from ..scenarios.schema.machines.entry import MachineEntry
from ..scenarios.schema.machines.fleet import build_fleet
from ..scenarios.schema.machines.formula import Formula
from ..scenarios.schema.places import Problem

# A second plan is made only for a fleet with so few costs to work out, and segments in all.
MOST_COSTS, MOST_SEGMENTS = 20_000, 200_000


class Horizon(NamedTuple):
    """Two plans count as the same if they give each user the same machine at the same cost."""

    size: int | None
    """The scenario's horizon. None if every machine has a capacity of its own."""
    binds: bool | None
    """True: a larger horizon gives another plan. False: the plan is that of all large horizons.

    None: neither was shown, since no horizon is `enough` or the fleet is too large to plan twice.
    """
    enough: int | None
    """This horizon and all larger ones give the same plan. Smaller ones may too.

    None if none is known: a `curve` is stretched to the horizon, and a formula may grow too slowly.
    """


def horizon_effect(scenario: Scenario, game: Game, users: int | None = None) -> Horizon:
    """What the horizon did to the plan of a game of this scenario, for its first `users` jobs.

    By default those are the most who can come: everyone, or the busiest period of a log.

    >>> from costshare import load_scenario
    >>> fleet = [{"cost": "13 + load"}, {"cost": "10 + 5*sqrt(load)"}]
    >>> scenario = load_scenario({"machines": fleet, "users": 24})
    >>> horizon_effect(scenario, scenario.game(), 24)
    Horizon(size=24, binds=True, enough=140)
    """
    if (size := horizon_of(scenario)) is None:
        return Horizon(None, False, None)
    if users is None:
        users = max(map(len, game.history)) if game.history else len(game.users)
    entries, plan = _entries(scenario), game.mechanism.plan
    each = [entry for entry in entries for _ in range(entry.copies)]
    try:
        enough = _enough(each, plan, users)
    except (Problem, InputError):  # a formula has no value that far, or the optimum is out of reach
        enough = None
    if enough is not None and enough <= size:
        return Horizon(size, False, enough)
    larger = (2 * whole_blocks(size), 8 * whole_blocks(size))
    for other in larger if enough is None else dict.fromkeys([enough, min(enough, larger[0])]):
        if not _is_small(entries, other):
            continue
        try:
            differs = _seats(_replanned(game.mechanism, entries, other), users) != _seats(
                plan, users
            )
        except (Problem, InputError):  # no scenario can have that horizon
            return Horizon(size, None, None)
        if differs or other == enough:
            return Horizon(size, differs, enough)
    return Horizon(size, None, enough)


def horizon_of(scenario: Scenario) -> int | None:
    """None if every machine has a capacity of its own."""
    machine = 0
    for entry in _entries(scenario):
        if not entry.own_capacity:
            return scenario.fleet[machine].capacity
        machine += entry.copies
    return None


def whole_blocks(load: int) -> int:
    """Rounded up as the default horizon is."""
    return max(STEP, load + -load % STEP)


def _entries(scenario: Scenario) -> list[MachineEntry]:
    return [entry for entry in scenario.machine_entries if entry.copies]


def _formula(entry: MachineEntry) -> Formula | None:
    """The cost of a machine that takes the horizon, if it grows with the load."""
    cost = entry.cost
    return cost if isinstance(cost, Formula) and cost.uses_load and not entry.capacity else None


def _enough(each: Sequence[MachineEntry], plan: Plan, users: int) -> int | None:
    """`each` has the entry of every machine."""
    if any(entry.curve and not entry.own_capacity for entry in each):
        return None
    formulas = list(map(_formula, each))
    used = Counter(zip(formulas, plan.fleet.costs, plan.fleet.optimizer.loads(users), strict=True))
    budget = 2 * sum(
        count * (formula.at(whole_blocks(load)) if formula else cost(load).amount)
        for (formula, cost, load), count in used.items()
        if load
    )
    growing = dict.fromkeys(filter(None, formulas))
    reach, most = STEP, limits.COST_POINTS // len(growing) if growing else limits.CAPACITY
    for formula in growing:
        reach = _first_load(lambda load, own=formula: own.at(load) > budget, reach, most)
    constant, others = False, 0
    for entry, formula, cost in zip(each, formulas, plan.fleet.costs, strict=True):
        if formula or entry.own_capacity:
            others += entry.own_capacity or reach
        else:
            constant |= cost.costs[0] <= budget
    enough = whole_blocks(max(users, others + 1)) if constant else reach
    return enough if enough <= most else None


def _first_load(too_dear: Callable[[int], bool], least: int, most: int) -> int:
    """In whole blocks from `least`. It is past `most` if there is none until then."""
    high = least
    while high <= most and not too_dear(high):
        least, high = high + STEP, 2 * high
    return least + STEP * bisect_left(range(least, high, STEP), True, key=too_dear)


def _is_small(entries: Sequence[MachineEntry], horizon: int) -> bool:
    def points(entry: MachineEntry) -> int:
        constant = isinstance(entry.cost, Fraction)
        return 1 if constant else len(entry.steps or ()) or entry.own_capacity or horizon

    costs = sum(points(entry) + entry.copies for entry in entries)
    return costs <= MOST_COSTS and sum(points(e) * e.copies for e in entries) <= MOST_SEGMENTS


def _replanned(mechanism: Mechanism, entries: Sequence[MachineEntry], horizon: int) -> Plan:
    return type(mechanism)(
        build_fleet(entries, horizon),
        enforcer_count=mechanism.enforcer_count,
        unchecked=mechanism.unchecked,
        parameters=mechanism.parameters,
    ).plan


def _seats(plan: Plan, users: int) -> list[tuple[int, int, Fraction]]:
    """The segments that these users take, in order: machine, jobs and cost."""
    seats = []
    for segment in plan.segments():
        if not users:
            break
        seats.append((segment.machine, min(users, segment.length), Fraction(segment.cost.amount)))
        users -= seats[-1][1]
    return seats


def horizon_under(scenario: Scenario, game: Game, users: int | None = None) -> Horizon:
    """Of the built-in rules only the protocols follow the plan. Any plug-in may."""
    if game.mechanism.proved and not isinstance(game.mechanism, EnforcerProtocol):
        return Horizon(horizon_of(scenario), False, None)
    return horizon_effect(scenario, game, users)
