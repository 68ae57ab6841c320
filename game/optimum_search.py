"""OPT for fleets too large for a table: an exact search around the linear relaxation.

Let λ be the cost per job of the last piece that the relaxation takes. A machine's *regret* at a
load is c(ℓ) − λℓ, less the least that this can be. Any loads then cost a constant, plus λ for each
job, plus their regrets. Good loads have little regret, so few choices are open: a dynamic program
tries those within an allowance, which grows until it proves its answer optimal.
"""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from .costs import CostFunction
from .errors import TooLarge
from .integers import Integers, dtype_for

MAX_STATES_AT_ONCE = 20_000_000
MAX_STATES = 100_000_000


class _Kind:
    """The loads worth giving to machines of one cost function: 0 and the segments' ends."""

    def __init__(self, cost: CostFunction, prices: list[int], stride: int) -> None:
        points = list(zip((0, *cost.ends), (0, *prices), strict=True))
        self.loads = np.array([0, *cost.ends])
        self.prices = np.array([0, *prices], dtype=object)
        # Two machines at locally concave loads can trade `stride` jobs at no loss, so the
        # preferred optimum has at most one such *soft* load.
        price = dict(points)
        self.soft = np.array(
            [
                price.get(load - stride, math.inf) + price.get(load + stride, math.inf) <= 2 * here
                for load, here in points
            ]
        )
        hull: list[tuple[int, int]] = []
        for load, here in points:
            while len(hull) > 1:
                (x0, y0), (x1, y1) = hull[-2:]
                if (y1 - y0) * (load - x1) < (here - y1) * (x1 - x0):
                    break
                hull.pop()
            hull.append((load, here))
        self.pieces = [(x1 - x0, y1 - y0) for (x0, y0), (x1, y1) in pairwise(hull)]


class _Reach(NamedTuple):
    """How high the load can go (or, with loads negated, how low)."""

    free: int  # with no regret
    furthest: int
    rate: float  # the most jobs past `free` that the whole allowance could buy

    def extra(self, part_of_allowance: Integers) -> Integers:
        """Rounded up generously: floats may only ever prune too little."""
        return np.floor(part_of_allowance * self.rate * (1 + 1e-9) + 1e-6)


class _Menu:
    """A machine's loads within the allowance, the highest first."""

    def __init__(self, kind: _Kind, regrets: Integers, allowance: int) -> None:
        kept = np.flatnonzero(regrets <= allowance)[::-1]
        self.loads, self.soft = kind.loads[kept], kind.soft[kept]
        self.regrets = regrets[kept].astype(dtype_for(allowance))
        # The highest load, up to each one, that is not soft.
        self.firm = np.maximum.accumulate(np.where(self.soft, 0, self.loads)[::-1])[::-1]
        self.above, self.below = (self._reach(sign * self.loads, allowance) for sign in (1, -1))

    def _reach(self, loads: Integers, allowance: int) -> _Reach:
        free = int(loads[self.regrets == 0].max())
        past = loads > free
        # A rate too high for a float is as good as any other that prunes nothing.
        regrets = np.maximum(self.regrets[past], allowance >> 50)
        rates = (loads[past] - free) * (allowance / regrets).astype(float)
        return _Reach(free, int(loads.max()), float(rates.max(initial=0)))


@dataclass
class _Relaxation:
    """Regrets at one λ = rise / run, all multiplied by `run` to stay whole."""

    rise: int
    run: int
    regrets: dict[_Kind, Integers]
    constant: int


@dataclass
class _Outcomes:
    """Totals that the search reached, the most preferred loads first."""

    jobs: list[int]
    regrets: list[int]
    steps: list[tuple[Integers, Integers] | int]

    def loads(self, outcome: int) -> list[int]:
        loads = []
        for step in reversed(self.steps):
            if isinstance(step, int):
                loads.append(step)
            else:
                loads.append(int(step[1][outcome]))
                outcome = step[0][outcome]
        return loads[::-1]


class OptimumSearch:
    def __init__(
        self, costs: Sequence[CostFunction], prices: Mapping[CostFunction, list[int]]
    ) -> None:
        lengths = Counter(b - a for cost in prices for a, b in pairwise((0, *cost.ends)))
        stride = max(lengths, key=lambda length: (lengths[length], -length))
        kinds = {cost: _Kind(cost, prices[cost], stride) for cost in prices}
        self._machines = [kinds[cost] for cost in costs]
        self._counts = Counter(self._machines)
        self._grain = math.gcd(*lengths)
        pieces = sorted(
            (Fraction(rise, run), run * count, rise * count)
            for kind, count in self._counts.items()
            for run, rise in kind.pieces
        )
        self._slopes = [slope for slope, _, _ in pieces]
        self._jobs = list(accumulate(jobs for _, jobs, _ in pieces))
        self._spent = list(accumulate(spent for _, _, spent in pieces))
        self._free = [cost.ends[0] if cost.costs[0] == 0 else 0 for cost in costs]

    def holding(self, jobs: int) -> list[int]:
        """The optimal loads of this many jobs."""
        loads = self._free if jobs <= sum(self._free) else self._cheapest_room(jobs)
        filled = [min(room, jobs) for room in accumulate(loads, initial=0)]
        return [after - before for before, after in pairwise(filled)]

    def within(self, limit: int) -> list[int]:
        """The optimal loads of the most jobs that cost at most `limit`."""
        if limit >= self._spent[-1]:
            return [int(kind.loads[-1]) for kind in self._machines]
        relaxed = self._relax(bisect_right(self._spent, limit))
        room = limit * relaxed.run - relaxed.constant
        most = room // relaxed.rise // self._grain * self._grain
        for allowance in self._allowances(relaxed):
            # Every total above `least` would have to stay within the allowance to be affordable.
            least = min(most, -((allowance - room) // relaxed.rise) - self._grain)
            found = self._explore(relaxed, allowance, least, most)
            affordable = [
                (jobs, outcome)
                for outcome, (jobs, regret) in enumerate(
                    zip(found.jobs, found.regrets, strict=True)
                )
                if relaxed.rise * jobs + regret <= room
            ]
            if affordable:
                return found.loads(max(affordable)[1])
        raise AssertionError("the allowances have no end")

    def _cheapest_room(self, jobs: int) -> list[int]:
        relaxed = self._relax(bisect_left(self._jobs, jobs))
        jobs = -(-jobs // self._grain) * self._grain
        for allowance in self._allowances(relaxed):
            found = self._explore(relaxed, allowance, jobs, jobs + allowance // relaxed.rise)
            excess = [
                relaxed.rise * (room - jobs) + regret
                for room, regret in zip(found.jobs, found.regrets, strict=True)
            ]
            if excess and min(excess) <= allowance:
                return found.loads(excess.index(min(excess)))
        raise AssertionError("the allowances have no end")

    def _relax(self, piece: int) -> _Relaxation:
        rise, run = self._slopes[piece].as_integer_ratio()
        regrets, constant = {}, 0
        for kind, count in self._counts.items():
            net = kind.prices * run - kind.loads.astype(object) * rise
            least = net.min()
            regrets[kind] = net - least
            constant += least * count
        return _Relaxation(rise, run, regrets, constant)

    @staticmethod
    def _allowances(relaxed: _Relaxation) -> Iterator[int]:
        yield 0
        allowance = max(1, relaxed.rise >> 10)
        while True:
            yield allowance
            allowance *= 4

    def _explore(self, relaxed: _Relaxation, allowance: int, least: int, most: int) -> _Outcomes:
        """For each total from `least` to `most`, the loads of least regret within the allowance."""
        by_kind = {
            kind: _Menu(kind, regrets, allowance) for kind, regrets in relaxed.regrets.items()
        }
        menus = [by_kind[kind] for kind in self._machines]
        above = _reach_after([menu.above for menu in menus])
        below = _reach_after([menu.below for menu in menus])
        least, most = max(least, 0), min(most, sum(menu.above.furthest for menu in menus))
        twins = _twins_after(self._machines)

        # One state for each total so far, in order of preference.
        jobs, regret = np.zeros(1, np.int64), np.zeros(1, dtype_for(allowance))
        softened, last = np.zeros(1, bool), np.zeros(1, np.int64)
        steps: list[tuple[Integers, Integers] | int] = []
        work = 0
        for index, menu in enumerate(menus):
            if len(menu.loads) == 1:
                jobs = jobs + menu.loads[0]
                steps.append(int(menu.loads[0]))
                continue
            parent, pick = _pairs(softened, menu.soft)
            work += len(parent)
            if work > MAX_STATES:
                raise _too_large()
            load = menu.loads[pick]
            totals, sums = jobs[parent] + load, regret[parent] + menu.regrets[pick]
            used_soft = softened[parent] | menu.soft[pick]
            unused = ((allowance - sums) / max(1, allowance)).astype(float)
            # Identical neighbours take falling loads, which caps what the rest can hold.
            cap = np.where(used_soft, menu.firm[pick], load)
            up, down = above[index], below[index]
            highest = np.minimum(
                up.furthest - twins[index] * (menu.above.furthest - cap),
                up.free - twins[index] * np.maximum(0, menu.above.free - cap) + up.extra(unused),
            )
            lowest = -np.minimum(down.furthest, down.free + down.extra(unused))
            viable = (sums <= allowance) & (totals + lowest <= most) & (totals + highest >= least)
            if index and twins[index - 1]:
                viable &= load <= last[parent]
            kept = np.flatnonzero(viable)
            kept = kept[np.lexsort((sums[kept], totals[kept]))]
            kept = np.sort(kept[np.diff(totals[kept], prepend=-1) > 0])
            if not len(kept):
                return _Outcomes([], [], [])
            jobs, regret, softened, last = totals[kept], sums[kept], used_soft[kept], load[kept]
            steps.append((parent[kept].astype(np.int32), last.astype(np.int32)))
        if not least <= jobs[0] <= most:  # no machine had a choice, so nothing was filtered
            return _Outcomes([], [], [])
        return _Outcomes(jobs.tolist(), regret.tolist(), steps)


def _reach_after(reaches: Sequence[_Reach]) -> list[_Reach]:
    """For each machine, the reach of all later ones together."""
    after = [_Reach(0, 0, 0.0)]
    for reach in reversed(reaches[1:]):
        free, furthest, rate = after[-1]
        after.append(_Reach(free + reach.free, furthest + reach.furthest, max(rate, reach.rate)))
    return after[::-1]


def _twins_after(machines: Sequence[_Kind]) -> list[int]:
    """For each machine, how many identical ones follow it directly."""
    twins = [0] * len(machines)
    for index in reversed(range(len(machines) - 1)):
        if machines[index] is machines[index + 1]:
            twins[index] = twins[index + 1] + 1
    return twins


def _pairs(softened: Integers, soft: Integers) -> tuple[Integers, Integers]:
    """Every state with every choice, in order, but for a second soft load."""
    menus = np.concatenate([np.arange(len(soft)), np.flatnonzero(~soft)])
    counts = np.where(softened, len(menus) - len(soft), len(soft))
    if counts.sum() > MAX_STATES_AT_ONCE:
        raise _too_large()
    parent = np.repeat(np.arange(len(softened)), counts)
    offset = np.cumsum(counts) - counts - softened * len(soft)
    return parent, menus[np.arange(len(parent)) - offset[parent]]


def _too_large() -> TooLarge:
    return TooLarge(
        "the exact optimum of this fleet needs too much work",
        "Give the machines smaller capacities (or a smaller `horizon`), or fewer segments.",
    )
