"""Bills beside use: a column of use, and three for each mechanism."""

import math
from collections.abc import Collection, Mapping, Sequence

from ..words.numbers import amount_text, counted, percent_text

USE_TITLES = ("slot-hours", "part")
BILL_TITLES = ("paid", "part", "per slot-hour")


def payer_rows(use: Mapping[str, float], most: int, noun: str) -> list[tuple[str, Collection[str]]]:
    """Each row's title and payers: those who use most, and then all others together."""
    ranked = sorted(use, key=lambda payer: -use[payer])
    most += len(ranked) == most + 1
    rows: list[tuple[str, Collection[str]]] = [(payer, [payer]) for payer in ranked[:most]]
    if others := ranked[most:]:
        rows.append((counted(len(others), f"other {noun}"), others))
    return rows


def use_cells(use: Mapping[str, float], payers: Collection[str]) -> list[str]:
    used = _sum(use, payers)
    return [amount_text(used), part_text(used, _sum(use, use))]


def bill_cells(
    paid: Mapping[str, float],
    use: Mapping[str, float],
    payers: Collection[str],
    days: Sequence[int],
) -> list[str]:
    """`days` are how many settled and how many did not. Those have use, but no bills."""
    settled, unsettled = days
    if not settled:
        return ["–"] * len(BILL_TITLES)
    amount, used = _sum(paid, payers), _sum(use, payers)
    price = amount_text(amount / used, 3) if used and not unsettled else "–"
    return [amount_text(amount), part_text(amount, _sum(paid, paid)), price]


def _sum(amounts: Mapping[str, float], payers: Collection[str]) -> float:
    return math.fsum(amounts.get(payer, 0) for payer in payers)


def part_text(amount: float, whole: float) -> str:
    return percent_text(amount / whole) if 0 < whole < math.inf else "–"
