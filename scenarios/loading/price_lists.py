"""The list that a scenario gives to `posted`: its own, or one designed for it."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING

from ...analysis.design.demand import MOST_SEATS, Demand
from ...game import Fleet
from ...game.costs import CostFunction
from ...mechanisms.base import Unsuitable
from ...mechanisms.posted import PostedPrices
from ...mechanisms.registry import MECHANISMS, passing
from ..schema.places import Problem
from ..schema.prices import Prices, check_prices, read_prices

if TYPE_CHECKING:
    from .scenario import Scenario


def takes_list(scenario: Scenario, mechanism: str) -> bool:
    """A user's class of the same name does not."""
    with passing(scenario.classes):
        return mechanism == PostedPrices.name and MECHANISMS[mechanism] is PostedPrices


def has_list(scenario: Scenario) -> bool:
    return scenario._keys.prices is not None or _as_parameter(scenario) is not None


def list_of(scenario: Scenario) -> Prices:
    """Raises `Unsuitable` if there is none, and none can be designed."""
    fleet, places, parameter = scenario.fleet, scenario._places, _as_parameter(scenario)
    if not has_list(scenario):
        check_designable(scenario)
        return dict(zip(fleet.names, _designed(fleet.costs, demand_of(scenario)), strict=True))
    try:
        prices = (scenario._keys.prices or {}) if parameter is None else read_prices(parameter)
        check_prices(prices, fleet)
    except Problem as problem:
        if parameter is not None:
            raise places.error(problem.under("parameters", PostedPrices.name, "prices")) from None
        if table := places.tables.get("prices"):
            raise table.error(problem) from None
        raise places.error(problem.under("prices")) from None
    return prices


def with_list(scenario: Scenario, prices: Prices) -> Scenario:
    """In place of any other."""
    given = (scenario._keys.parameters or {}).items()
    others = {name: own for name, own in given if not takes_list(scenario, name)}
    keys = scenario._keys.model_copy(update={"prices": prices, "parameters": others or None})
    return replace(scenario, _keys=keys)


def check_designable(scenario: Scenario) -> None:
    unbounded = any(entry.copies and not entry.own_capacity for entry in scenario.machine_entries)
    if unbounded and scenario._keys.horizon is None:
        raise Unsuitable(
            "a price list must not depend on the number of users, but the default horizon does",
            "Give every machine a `capacity`, or add a line such as `horizon: 64`.",
            scenario._places.where("machines"),
        ).about("machines")
    if (seats := scenario.fleet.capacity) > MOST_SEATS:
        raise Unsuitable(
            f"a price list is designed for up to {MOST_SEATS:,} seats, not for {seats:,}",
            "Use smaller capacities, or fewer machines.",
            scenario._places.where("machines"),
        ).about("machines")


def demand_of(scenario: Scenario) -> Demand:
    """It never tells a fixed number of users, nor anything of the periods after `learn`."""
    capacity, chances = scenario.fleet.capacity, scenario.probabilities or ()
    if scenario.learned_loads is not None:
        return Demand.seen(scenario.learned_loads, capacity)
    if is_uncertain(scenario):
        sizes = [own.size for own in scenario.needs] if scenario.needs else [1] * len(chances)
        return Demand.by_chance(zip(chances, sizes, strict=True), capacity)
    return Demand.evenly(range(1, capacity + 1))


def is_uncertain(scenario: Scenario) -> bool:
    return any(0 < chance < 1 for chance in scenario.probabilities or ())


def _as_parameter(scenario: Scenario) -> object:
    return (scenario._keys.parameters or {}).get(PostedPrices.name, {}).get("prices")


@lru_cache(maxsize=4)
def _designed(costs: tuple[CostFunction, ...], demand: Demand) -> tuple[tuple[Fraction, ...], ...]:
    from ...analysis.design.search import design_list  # Numba is slow to import

    return design_list(Fleet(costs), demand).prices
