import math
from fractions import Fraction

import naive
from games import machines
from hypothesis import given

from costshare.game.costs import CostFunction
from costshare.game.share import ratio


def values(cost):
    return [cost(load).amount for load in range(cost.capacity + 1)]


@given(machines(segments=6).filter(lambda steps: len(naive.table(steps)) > 4))
def test_rounding_matches_the_block_rule(steps):
    cost, table = CostFunction.from_steps(steps), naive.table(steps)
    rounded = cost.rounded_up()
    assert values(rounded) == naive.rounded(table)
    assert rounded.is_four_step
    assert rounded.factor_above(cost) == max(map(ratio, values(rounded), table))


def test_a_short_last_block_joins_the_one_before():
    assert CostFunction.from_values(range(1, 11)).rounded_up().steps == [(4, 4), (6, 10)]


def test_rounding_does_not_walk_a_long_segment():
    assert CostFunction.from_steps([(1, 1), (10**11, 2)]).rounded_up().steps == [(10**11 + 1, 2)]


def test_a_curve_is_interpolated_and_an_empty_machine_is_free():
    curve = CostFunction.from_curve([Fraction(10), Fraction(20), Fraction(50)], 4)
    assert values(curve) == [0, 15, 20, 35, 50]
    assert curve(5).amount == math.inf
