"""Whether a run settled, and how far above the optimum."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from ...experiments.starts import origin_of, placed_in
from ...game.share import Amount, ratio
from .numbers import amount_text, counted
from .optimum import ratio_text

if TYPE_CHECKING:
    from ...model import Run
    from ...storage.reading.entries import RunEntry


class _Day(NamedTuple):
    status: str
    cost: Amount
    charged: Amount
    least: tuple[Amount, Amount]


class Ending(NamedTuple):
    """The same of a run that has just ended, and of a saved one."""

    mechanism: str
    status: str
    moves: int
    cycle: int
    """How many moves repeat."""
    placed: str | None
    origin: str | None
    by_day: bool
    days: Sequence[_Day]

    @classmethod
    def of_run(cls, run: Run, by_day: bool) -> Ending:
        days = [_Day(day.status, day.cost, day.charged, day.optimum_bounds) for day in run.days]
        name, start = run.game.mechanism.name, (placed_in(run), origin_of(run))
        return cls(name, run.status, run.moves, len(run.cycle), *start, by_day, days)

    @classmethod
    def of_entry(cls, entry: RunEntry) -> Ending:
        days = [_Day(day.status, day.cost, day.charged, day.least) for day in entry.days or [entry]]
        counts = entry.moves, len(entry.cycle)
        start = entry.placed, entry.origin
        return cls(entry.mechanism, entry.status, *counts, *start, bool(entry.days), days)


def run_verdict(ending: Ending) -> str:
    under, moves = f"Under {ending.mechanism}", counted(ending.moves, "move")
    if ending.origin:
        under += f", starting from {_equilibrium(ending.origin)},"
    if ending.status == "interrupted":
        return f"{under} the run was interrupted after {moves}."
    if ending.by_day:
        return f"{under} {_over_days(ending)}"
    (day,) = ending.days
    if ending.status != "equilibrium":
        why = {
            "cycle": f"after {moves}, the last {ending.cycle:,} repeat for ever",
            "trapped": f"after {moves} they are trapped, and no moves lead to an equilibrium",
            "scheduler-trap": f"after {moves} they are trapped, and no order of moves that this"
            " scheduler can choose leads to an equilibrium",
            "move-limit": f"they were still moving at the limit of {moves}",
        }[ending.status]
        return f"{under} the users did not settle: {why}. The run ended {_height(day)}."
    if ending.placed:
        return f"{under} the users {_placed(ending.placed, day)}.{_bills(day)}"
    if ending.moves:
        how = f"the users settled in an equilibrium after {moves}"
    else:
        how = "nobody moved: the start is already an equilibrium"
    return f"{under} {how}, {_height(day)}.{_bills(day)}"


def runs_verdict(endings: Sequence[Ending]) -> str:
    """For the head of a page."""
    if len(endings) == 1:
        return run_verdict(endings[0])
    clauses, origin = [], next((ending.origin for ending in endings if ending.origin), None)
    for ending in endings:
        day = _summed(ending.days)
        unsettled = sum(day.status != "equilibrium" for day in ending.days)
        if ending.status == "interrupted":
            how = "were interrupted"
        elif unsettled:
            how = "did not settle" + f" on {counted(unsettled, 'day')}" * ending.by_day
        elif ending.placed and not ending.by_day and not origin:
            how = _placed(ending.placed, day)
        else:
            how = f"{'settled' if ending.moves or ending.by_day else 'stayed'} {_height(day)}"
        clauses.append(f"{ending.mechanism} {'they' if clauses else 'the users'} {how}")
    opening = f"Placed in {_equilibrium(origin)}: under" if origin else "Under"
    return f"{opening} {'; under '.join(clauses)}."


def shared_start_hint(endings: Sequence[Ending]) -> str:
    """Where several rules each began in an equilibrium of their own."""
    if len(endings) < 2 or not all(ending.placed for ending in endings):
        return ""
    dearest = max(endings, key=lambda ending: ending.days[0].cost)
    extreme, rule = str(dearest.placed).split()[0], dearest.mechanism
    return (
        f"Each rule starts in its own {extreme} equilibrium. To see whether the others leave that"
        f" of {rule}, use --start {extreme}:{rule}."
    )


def _placed(placed: str, day: _Day) -> str:
    optimal = placed.startswith("worst") and day.cost == day.least[0]
    height = "and even that is optimal" if optimal else _height(day)
    return f"were placed in {_equilibrium(placed)}, {height}"


def _equilibrium(start: str) -> str:
    which, _, rule = start.partition(":")
    extreme, *found = which.split()
    return " ".join(["the", extreme, "equilibrium", *found]) + f" of {rule}" * bool(rule)


def _over_days(ending: Ending) -> str:
    settled = [day for day in ending.days if day.status == "equilibrium"]
    days = f"{len(settled):,} of {counted(len(ending.days), 'day')}"
    text = f"the users settled in an equilibrium on {days}"
    if settled:
        text += f", {_height(_summed(settled))} overall.{_bills(_summed(settled))}"
    else:
        text += "."
    if ending.placed:
        text += f" On the first they were placed in {_equilibrium(ending.placed)}."
    return text


def _summed(days: Sequence[_Day]) -> _Day:
    cost, charged = sum(day.cost for day in days), sum(day.charged for day in days)
    low, high = map(sum, zip(*(day.least for day in days), strict=True))
    return _Day("", cost, charged, (low, high))  # pyright: ignore[reportArgumentType]


def _height(day: _Day) -> str:
    low, high = day.least
    if day.cost == math.inf:
        return "with a machine over capacity"
    if day.cost == low:
        return "at the optimum"
    if not high:
        return f"at a cost of {amount_text(day.cost)}, where the optimum is 0"
    if low == high and (times := ratio(day.cost, low)) < 2:
        return f"{amount_text(100 * (times - 1), 3)}% above the optimum"
    return f"at {ratio_text(day.cost, day.least)} times the optimum"


def _bills(day: _Day) -> str:
    """Saved amounts are rounded, so a sum of them may differ in its last digits."""
    if math.inf in (day.cost, day.charged) or not day.cost:
        return ""
    times = ratio(day.charged, day.cost)
    if abs(times - 1) < 1e-9:
        return ""
    if times < 1:
        return f" The bills fall {amount_text(100 * (1 - times), 3)}% short of that cost."
    if times < 2:
        return f" The bills are {amount_text(100 * (times - 1), 3)}% above that cost."
    return f" The bills are {amount_text(times, 4)} times that cost."
