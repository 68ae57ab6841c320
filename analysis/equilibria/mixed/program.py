"""How many machines take each option, and how many jobs of each kind they hold between them.

That is a relaxation of the game. It leaves open whether an option's jobs can be shared out among
its machines, and lets each job pay at its best position and be asked at its worst.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from ....game.cp_sat import cp_model
from ...budget import Budget
from .jobs import Workload
from .options import Group, Option

total, weighted = cp_model.LinearExpr.sum, cp_model.LinearExpr.weighted_sum
MOST_SUMS = 40
"""For one group and kind of job: the sums that only tighten the linear relaxation."""


class Program:
    """Its lists follow `options`. Building it raises `OutOfReach` when the budget is spent."""

    def __init__(self, workload: Workload, groups: Sequence[Group], budget: Budget) -> None:
        self.model = model = cp_model.CpModel()
        self.workload, self.groups = workload, groups
        self.options = [option for group in groups for option in group.options]
        self.places: list[range] = []
        """Of each group's options."""
        self.counts: list[Any] = []
        self.hosts: list[dict[int, Any]] = []
        """For each kind of job, whether the option's machines hold any."""
        self._used: list[Any] = []
        self._held: list[list[Any]] = [[] for _ in workload.kinds]
        for machines, options in groups:
            self.places.append(range(len(self.counts), len(self.counts) + len(options)))
            for option in options:
                budget.tick()
                self._add_option(option, len(machines))
            model.add(total(self.counts[self.places[-1].start :]) == len(machines))
        least, most = (
            weighted(self.counts, [o.loads[end] for o in self.options]) for end in (0, -1)
        )
        model.add(least <= workload.load)
        model.add(most >= workload.load)
        for place, kind in enumerate(workload.kinds):
            budget.tick()
            model.add(total(self._held[place]) == kind.jobs)
            self._keep_pays_below_asks(place)

    def _add_option(self, option: Option, copies: int) -> None:
        model, kinds, crowd = self.model, self.workload.kinds, option.crowd
        by_size: dict[int, list[int]] = {}
        for kind in option.pays:
            by_size.setdefault(kinds[kind].size, []).append(kind)
        sure = {own[0] for own in by_size.values() if crowd and len(own) == 1}
        if any(_is_special(option, kind) for kind in sure):
            copies = 1
        count = used = model.new_bool_var("")
        if copies > 1:
            count = model.new_int_var(0, copies, "")
            model.add(count <= copies * used)
            model.add(count >= used)
        held, hosts = {}, {}
        for kind in option.pays:
            enforcer, size, _, jobs = kinds[kind]
            seats = option.enforcers if enforcer else option.loads[-1] - option.enforcers
            each = crowd[size] if crowd else min(jobs, seats // size)
            if kind in sure:
                held[kind], hosts[kind] = each * count, used
                continue
            machines = 1 if _is_special(option, kind) else copies
            most = min(jobs, each * machines)
            held[kind] = hosts[kind] = model.new_bool_var("")
            if most > 1:
                held[kind] = model.new_int_var(0, most, "")
                model.add(held[kind] <= most * hosts[kind])
                model.add(held[kind] >= hosts[kind])
            model.add(held[kind] <= each * count)
            if machines < copies:
                model.add(count + (copies - 1) * hosts[kind] <= copies)
        if crowd:
            for size, own in by_size.items():
                if len(own) > 1:
                    model.add(total([held[kind] for kind in own]) == crowd[size] * count)
        else:
            load = weighted(list(held.values()), [kinds[kind].size for kind in held])
            model.add(load >= option.loads[0] * count)
            model.add(load <= option.loads[-1] * count)
        if option.enforcers:
            enforcers = [own for kind, own in held.items() if kinds[kind].enforcer]
            model.add(total(enforcers) == option.enforcers * count)
        for kind, own in held.items():
            self._held[kind].append(own)
        self.counts.append(count)
        self._used.append(used)
        self.hosts.append(hosts)

    def _keep_pays_below_asks(self, kind: int) -> None:
        """Two levels lie between what the kind's jobs pay and what they are asked.

        One machine may be *special*: they pay more there than it asks. The others' pays are then
        below its ask, and their asks above its pay.
        """
        model, options = self.model, self.options
        asks = {
            place: max(o.asks[kind].prices) for place, o in enumerate(options) if kind in o.asks
        }
        rising = sorted(set(asks.values()))
        # A pay matters only by how many of the asks are below it.
        pays = {
            place: bisect_left(rising, min(options[place].pays[kind].prices))
            for place in asks
            if kind in options[place].pays
        }
        rungs = sorted(set(pays.values()) - {0})
        # low[k]: a usual machine may pay at rung k. high[k]: any machine may.
        low, high = ([model.new_bool_var("") for _ in rungs] for _ in range(2))
        for below, above in (*pairwise(low), *pairwise(high), *zip(high, low, strict=True)):
            model.add_implication(above, below)
        special = {p: self.hosts[p][kind] for p in pays if _is_special(options[p], kind)}
        model.add_at_most_one(special.values())
        for place, pay in pays.items():
            if pay:
                ladder = high if place in special else low
                model.add_implication(self.hosts[place][kind], ladder[bisect_left(rungs, pay)])
        for group, places in zip(self.groups, self.places, strict=True):
            undercut: dict[int, list[Any]] = {}
            for place in places if places and places[0] in asks else ():
                rung = bisect_right(rungs, bisect_left(rising, asks[place]))
                if rung == len(rungs):
                    continue
                unused = ~self._used[place]
                model.add_bool_or(unused, ~low[rung])
                model.add_bool_or(
                    unused, ~high[rung], *([special[place]] if place in special else ())
                )
                undercut.setdefault(rung, []).append(self.counts[place])
            cheaper, copies = [], len(group.machines)
            for number, rung in enumerate(sorted(undercut)):
                cheaper += undercut[rung]
                if not number % (len(undercut) // MOST_SUMS + 1):
                    model.add(total(cheaper) + copies * low[rung] <= copies)


def _is_special(option: Option, kind: int) -> bool:
    return min(option.pays[kind].prices) > max(option.asks[kind].prices)
