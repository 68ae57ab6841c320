"""A machine's options: a load, with what each kind of job pays there and is asked as a newcomer."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ....game import Share
from ....game.share import Amount, ranks


class Tiers(NamedTuple):
    """Prices by the position of a job's first seat. They are ranks, once `ranked` has run."""

    starts: tuple[int, ...]
    """Of the tiers after the first."""
    prices: tuple[Any, ...]

    def at(self, position: int) -> Any:
        return self.prices[bisect_right(self.starts, position)]


class Option(NamedTuple):
    loads: range
    """Only overloads that make no difference are more than one."""
    enforcers: int
    charge: Amount
    cost: Amount
    pays: dict[int, Tiers]
    """For the kinds of job that may be there."""
    asks: dict[int, Tiers]
    """For all that may use the machine."""
    crowd: dict[int, int] | None = None
    """How many jobs it has of each size, if the prices depend on that."""


class Group(NamedTuple):
    """Machines that have the same options."""

    machines: list[int]
    options: list[Option]


def ranked(groups: Sequence[Group]) -> list[Group]:
    """With ranks for shares."""
    distinct = {
        id(tiers): tiers
        for group in groups
        for option in group.options
        for tiers in (*option.pays.values(), *option.asks.values())
    }
    shares: Iterable[Share] = (share for tiers in distinct.values() for share in tiers.prices)
    places = iter(ranks(shares)[0])
    new = {
        key: Tiers(starts, tuple([next(places) for _ in prices]))
        for key, (starts, prices) in distinct.items()
    }

    def of(option: Option) -> Option:
        pays, asks = ({k: new[id(t)] for k, t in own.items()} for own in (option.pays, option.asks))
        return option._replace(pays=pays, asks=asks)

    return [Group(machines, list(map(of, options))) for machines, options in groups]
