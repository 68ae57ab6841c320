"""Each mechanism's bills, side by side and as CSV."""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from itertools import repeat

from ...experiments.bills import Bills
from ...storage.json_format import numbers
from ..words.numbers import amount_text

BILLS = "bills.csv"
BILL_COLUMNS = ("mechanism", "user", "team", "paid")
SHOWN_USERS, SHOWN_TEAMS = 6, 20


def bill_rows(each: Sequence[Bills]) -> Iterator[tuple[object, ...]]:
    for bills in each:
        yield from zip(
            repeat(bills.mechanism), bills.users, bills.teams or repeat(None), numbers(bills.paid)
        )


def side_by_side(each: Sequence[Bills], everything: bool) -> list[list[str]]:
    """The header first, then those who pay most under any mechanism."""
    by_team, highest = each[0].teams is not None, {}
    for bills in each:
        for payer, amount in bills.by_payer.items():
            highest[payer] = max(float(amount), highest.get(payer, -math.inf))
    most = len(highest) if everything else SHOWN_TEAMS if by_team else SHOWN_USERS
    shown = heapq.nlargest(most + (len(highest) == most + 1), highest, key=highest.__getitem__)

    def row(title: str, cell: Callable[[Bills], str]) -> list[str]:
        return [title, *(cell(bills) if bills.settled else "–" for bills in each)]

    def others(bills: Bills) -> str:
        return amount_text(
            math.fsum(float(paid) for payer, paid in bills.by_payer.items() if payer not in shown)
        )

    noun = "team" if by_team else "user"
    rows = [[f"paid by {noun}", *(bills.mechanism for bills in each)]]
    rows += [
        row(payer, lambda bills, payer=payer: amount_text(bills.by_payer.get(payer, 0)))
        for payer in shown
    ]
    if len(shown) < len(highest):
        rows.append(row(f"{len(highest) - len(shown):,} others", others))
    rows.append(row("users who pay", paying_text))
    if any(bills.unsettled for bills in each):
        rows.append(["days left out", *(f"{bills.unsettled:,}" for bills in each)])
    return rows


def paying_text(bills: Bills) -> str:
    return "–" if bills.paying is None else f"{amount_text(100 * bills.paying, 3)}%"
