"""Families of fleets: how to draw one at random, and how to change one a little."""

import math
from dataclasses import dataclass
from itertools import accumulate
from random import Random
from typing import NamedTuple, TypeAlias

from ...analysis.sketch import Steps
from ...game.costs import STEP, CostFunction

COSTS = ("4-step", "capacitated", "concave", "convex", "bounded")
LARGEST_RISE = 10_000
MOST_PIECES = 3


class Piece(NamedTuple):
    """A segment and its jump in cost; or, in a smooth family, so many loads and their slope."""

    length: int
    rise: int


Genes: TypeAlias = tuple[tuple[Piece, ...], ...]
"""The pieces of each machine. Any genes stand for a fleet of the family."""


@dataclass(frozen=True)
class Family:
    costs: str
    machines: int
    users: int
    least_capacity: int = STEP
    """Of a capacitated machine."""

    def draw(self, dice: Random) -> Genes:
        return tuple(self._machine(dice) for _ in range(self.machines))

    def mutate(self, genes: Genes, dice: Random) -> Genes:
        fleet = list(genes)
        index, other = dice.randrange(len(fleet)), dice.randrange(len(fleet))
        luck = dice.random()
        if luck < 0.1:
            fleet[index] = self._machine(dice)
        elif luck < 0.15:
            fleet[index] = fleet[other]
        elif luck < 0.2:
            fleet[index], fleet[other] = fleet[other], fleet[index]
        else:
            fleet[index] = self._edited(fleet[index], dice)
        # Some improvements need two changes at once.
        return self.mutate(tuple(fleet), dice) if dice.random() < 0.3 else tuple(fleet)

    def fleet(self, genes: Genes) -> tuple[Steps, ...]:
        if self.costs not in ("4-step", "capacitated"):
            return tuple(map(self._smooth, genes))
        missing = self.users - sum(piece.length for pieces in genes for piece in pieces)
        *others, (*earlier, last) = genes
        roomy = (*others, (*earlier, last._replace(length=last.length + max(0, missing))))
        return tuple(map(_stepped, roomy))

    def _smooth(self, pieces: tuple[Piece, ...]) -> Steps:
        """Room for all users, since a capacity would be a jump to ∞."""
        capacity = self.users + -self.users % STEP
        slopes = [piece.rise - 1 for piece in pieces for _ in range(piece.length)]
        slopes = [pieces[0].rise, *slopes[1:], *[slopes[-1]] * capacity][:capacity]
        if self.costs == "bounded":
            costs = accumulate(slopes, lambda cost, slope: cost + min(cost, slope))
        elif self.costs == "concave":
            costs = accumulate(sorted(slopes, reverse=True))
        else:
            costs = accumulate(sorted(max(1, slope) for slope in slopes))
        return tuple(CostFunction.from_values(costs).steps)

    @property
    def _lengths(self) -> tuple[int, int]:
        least = {"4-step": STEP, "capacitated": self.least_capacity}.get(self.costs, 1)
        return least, max(least + 1, self.users)

    @property
    def _most_pieces(self) -> int:
        return 1 if self.costs == "capacitated" else MOST_PIECES

    def _machine(self, dice: Random) -> tuple[Piece, ...]:
        return tuple(self._piece(dice) for _ in range(dice.randint(1, self._most_pieces)))

    def _piece(self, dice: Random) -> Piece:
        # Short pieces make the users spread over several machines.
        length = min(dice.randint(*self._lengths), dice.randint(*self._lengths))
        return Piece(length, round(2 ** dice.uniform(0, 7)))

    def _edited(self, pieces: tuple[Piece, ...], dice: Random) -> tuple[Piece, ...]:
        place, luck = dice.randrange(len(pieces)), dice.random()
        length, rise = pieces[place]
        least, most = self._lengths
        if luck < 0.1 and len(pieces) > 1:
            changed = []
        elif luck < 0.15 and len(pieces) < self._most_pieces:
            changed = [pieces[place], self._piece(dice)]
        elif luck < 0.3:
            changed = [Piece(dice.randint(least, most), rise)]
        elif luck < 0.45:
            changed = [Piece(min(max(least, length + dice.choice((-1, 1))), most), rise)]
        else:
            step = math.ceil(rise * 2 ** dice.uniform(-7, 1))
            moved = dice.choice((rise + step, rise * rise // (rise + step)))
            changed = [Piece(length, min(max(1, moved), LARGEST_RISE))]
        return (*pieces[:place], *changed, *pieces[place + 1 :])


def _stepped(pieces: tuple[Piece, ...]) -> Steps:
    costs = accumulate(piece.rise for piece in pieces)
    return tuple(zip((piece.length for piece in pieces), costs, strict=True))
