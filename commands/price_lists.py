"""Design the list of `posted` before the work, so that it is done once and saved with it."""

from collections.abc import Iterable
from contextlib import suppress

from ..mechanisms.base import Unsuitable
from ..report.terminal.progress import progress
from ..scenarios import Scenario
from ..scenarios.loading.price_lists import has_list, is_uncertain, list_of, takes_list, with_list


def priced(scenario: Scenario, mechanisms: Iterable[str]) -> Scenario:
    """Where no list can be designed it stays as it is, and its game says why."""
    if not has_list(scenario) and any(takes_list(scenario, name) for name in mechanisms):
        with suppress(Unsuitable), progress("designing a price list"):
            return with_list(scenario, list_of(scenario))
    return scenario


def priced_for_sweep(scenario: Scenario) -> Scenario:
    """Where the axes change the demand, the cells of each demand design their own list."""
    axes = scenario.sweep
    if "probability" in axes or ("users" in axes and is_uncertain(scenario)):
        return scenario
    return priced(scenario, axes.get("mechanism", scenario.mechanisms))
