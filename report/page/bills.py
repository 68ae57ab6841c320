"""Who paid what, with the mechanisms side by side."""

from collections.abc import Callable, Sequence
from heapq import nlargest
from itertools import chain, zip_longest
from typing import NamedTuple

from ...storage.reading.entries import Bills, Contender, RunEntry
from ..words.numbers import amount_text, counted, percent_text

MOST_ROWS = {"team": 40, "user": 12}


class BillsTable(NamedTuple):
    by: str
    mechanisms: list[str]
    payers: list[list[str]]
    summary: list[list[str]]
    spans: int
    """Over how many different numbers of days the mechanisms' sums run. 0 if no day settled."""


def bills_table(results: Sequence[RunEntry | Contender]) -> BillsTable | None:
    """None for a folder that was saved without bills."""
    billed = {result.mechanism: result.bills for result in results if result.bills}
    if not billed:
        return None
    every = list(billed.values())
    by = every[0].by

    def row(title: str, cell: Callable[[Bills], str]) -> list[str]:
        """With no day that counts there is no bill, which is not a bill of 0."""
        return [title, *(cell(bills) if bills.settled else "–" for bills in every)]

    def paid_by(title: str, among: Callable[[str], bool]) -> list[str]:
        return row(title, lambda b: amount_text(sum(x for who, x in b.paid.items() if among(who))))

    shown = _largest_payers(every, MOST_ROWS[by])
    payers = [row(name, lambda b, name=name: amount_text(b.paid.get(name, 0))) for name in shown]
    if others := set().union(*(bills.paid for bills in every)).difference(shown):
        payers.append(paid_by(counted(len(others), f"other {by}"), others.__contains__))
    summary = [
        paid_by("total", lambda _: True),
        row("users who pay anything", lambda b: percent_text(b.paying or 0)),
        ["days that count", *(f"{bills.settled:,}" for bills in every)],
        ["days left out", *(f"{bills.unsettled:,}" for bills in every)],
    ]
    spans = len({bills.settled for bills in every} - {0})
    return BillsTable(by, list(billed), payers, summary, spans)


def _largest_payers(every: Sequence[Bills], most: int) -> list[str]:
    """Each mechanism's largest, then each one's second, and so on."""
    ranks = zip_longest(*(nlargest(most, b.paid, key=b.paid.__getitem__) for b in every))
    names = [name for name in dict.fromkeys(chain(*ranks)) if name is not None][:most]
    return sorted(names, key=lambda name: -max(bills.paid.get(name, 0) for bills in every))
