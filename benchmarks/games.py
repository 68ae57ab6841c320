"""Random fleets for the benchmarks."""

from itertools import accumulate
from random import Random

from costshare.game import Fleet
from costshare.game.costs import CostFunction

Steps = list[tuple[int, int]]


def random_steps(dice: Random, segments: int, lengths: tuple[int, int] = (4, 6)) -> Steps:
    costs = accumulate(dice.randint(1, 30) for _ in range(segments))
    return [(dice.randint(*lengths), cost) for cost in costs]


def random_fleet(dice: Random, machines: int, segments: tuple[int, int]) -> Fleet:
    """Each machine has between so many segments, of 4 to 6 jobs each."""
    steps = (random_steps(dice, dice.randint(*segments)) for _ in range(machines))
    return Fleet(map(CostFunction.from_steps, steps))
