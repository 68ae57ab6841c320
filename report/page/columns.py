"""A fleet as the page draws it: columns, which in a large fleet stand together by kind."""

import math
import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

from ...game import Fleet
from ...game.plan import Plan
from ..words.numbers import amount_text

NAMED_MACHINES = 12
"""Up to so many, each machine has its own label."""
MOST_COLUMNS, SUMMED_COLUMNS = 200, 60
MOST_FAMILIES, PLAIN_FAMILIES = 16, 6
MOST_SEGMENTS = 100


class Columns:
    """A column is one machine, or the sum of `size` machines of one family."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet, self._highest = fleet, 1
        self.size = 1 if len(fleet) <= MOST_COLUMNS else math.ceil(len(fleet) / SUMMED_COLUMNS)
        self._families = _families(fleet)
        self.members = sorted(
            family[first : first + self.size]
            for family in self._families
            for first in range(0, len(family), self.size)
        )
        self.of = {j: column for column, members in enumerate(self.members) for j in members}

    def summed(self, loads: Sequence[int]) -> tuple[int, ...]:
        """The columns' loads. The drawing is made tall enough for all that pass here."""
        sums = tuple(sum(map(loads.__getitem__, members)) for members in self.members)
        self._highest = max(self._highest, *sums)
        return sums

    def notes(self) -> list[str]:
        if self.size == 1:
            return []
        return [f"A bar sums {self.size:,} machines; the last of a group may sum fewer."]

    def data(self, plan: Plan | None) -> dict[str, Any]:
        height = self._height()
        stems = [{_stem(self._fleet.names[j]) for j in family} for family in self._families]
        families = [
            {
                "name": _entry_name(own, stems) or self._name(family),
                "machines": len(family),
                "columns": sorted({self.of[j] for j in family}),
            }
            for family, own in zip(self._families, stems, strict=True)
        ]
        return {
            "height": height,
            "columns": [self._column(members, height, plan) for members in self.members],
            "families": families if len(self._fleet) > NAMED_MACHINES else None,
        }

    def _height(self) -> int:
        """The highest load seen, with some room above it, and small machines whole."""
        capacity = max(map(self._capacity, self.members))
        roomy = max(12, self._highest + max(4, self._highest // 8))
        return max(self._highest, capacity) if capacity <= roomy else self._highest + 1

    def _capacity(self, members: list[int]) -> int:
        return sum(self._fleet[machine].capacity for machine in members)

    def _name(self, machines: list[int]) -> str:
        first, last = (self._fleet.names[machines[end]] for end in (0, -1))
        if len(machines) == 1:
            return first
        unbroken = machines[-1] - machines[0] + 1 == len(machines)
        return f"{first} to {last}" if unbroken else f"{first} and {len(machines) - 1:,} more"

    def _column(self, members: list[int], height: int, plan: Plan | None) -> dict[str, Any]:
        capacity, load, segments = self._capacity(members), 0, []
        if (
            plan
            and self.size == 1
            and plan.fleet.costs[members[0]].segment(height) <= MOST_SEGMENTS
        ):
            while load < min(height, capacity):
                segment = plan.segment_at(members[0], load + 1)
                cost = amount_text(segment.cost.amount, 4)
                segments.append((segment.start, segment.length, segment.order, cost))
                load = segment.end
        return {"name": self._name(members), "capacity": capacity, "segments": segments}


def _stem(name: str) -> str:
    return re.sub(r"\d+$", "", name)


def _entry_name(stems: set[str], of_each_family: list[set[str]]) -> str:
    """The name to which a `count` added numbers, if it is this family's alone."""
    stem = min(stems)
    return stem[:-1] if len(stems) == 1 == of_each_family.count(stems) and stem[-1:] == "-" else ""


def _families(fleet: Fleet) -> list[list[int]]:
    """Machines of one cost and name; failing that, of one cost, of one name, or just neighbours."""
    kinds = [id(cost) for cost in fleet.costs]  # a fleet keeps equal costs as one object
    stems = list(map(_stem, fleet.names))
    keys: Sequence[Hashable] = [j * PLAIN_FAMILIES // len(fleet) for j in range(len(fleet))]
    choices = [*zip(kinds, stems, strict=True)], kinds, stems
    keys = next((own for own in choices if len(set(own)) <= MOST_FAMILIES), keys)
    families: dict[Hashable, list[int]] = defaultdict(list)
    for machine, key in enumerate(keys):
        families[key].append(machine)
    return list(families.values())
