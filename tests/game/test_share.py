import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from costshare.game import INFINITY, ZERO, Share
from costshare.game.share import ranks, ratio, total

amounts = st.fractions(-100, 100, max_denominator=50)


@given(amounts, amounts)
def test_arithmetic_and_order_are_those_of_fractions(a, b):
    assert (Share(a) + Share(b)).amount == a + b
    assert (a - Share(b)).amount == a - b
    assert (Share(a) * b).amount == a * b
    assert (Share(a) < Share(b), Share(a) <= b, Share(a) == b) == (a < b, a <= b, a == b)
    assert hash(Share(a)) == hash(a)
    if b:
        assert Share(a) / b == Share(a / b)


def test_infinitesimals_lie_between_nothing_and_any_amount():
    rising = [
        ZERO,
        Share.epsilon(10**9),
        Share.epsilon(1),
        Share.with_zero_costs(Fraction(0), 1),
        Share.with_zero_costs(Fraction(0), 2),
        Share(Fraction(1, 10**60)),
        Share(5),
        Share.with_zero_costs(Fraction(5), 1),
        Share(10**200),
        INFINITY,
    ]
    assert ranks(rising[::-1]) == (list(range(9, -1, -1)), rising)
    assert pickle.loads(pickle.dumps(rising)) == rising


def test_infinity_is_no_better_than_infinity():
    assert not INFINITY < INFINITY / 3
    assert INFINITY - INFINITY == INFINITY
    with pytest.raises(ArithmeticError):
        ZERO - INFINITY


def test_totals_and_ratios_drop_epsilon():
    assert total([Share.epsilon(1), Share(0.1), Share(0.2)]) == Fraction(3, 10)
    assert total([Share(1), INFINITY]) == math.inf
    assert (ratio(0, 0), ratio(1, 0), ratio(Fraction(3), 2)) == (1, math.inf, Fraction(3, 2))


def test_a_share_rounds_and_formats_like_a_number():
    third = Share(1000) / 3
    assert (round(third), round(third, 2), int(third), math.ceil(third)) == (333, 333.33, 333, 334)
    assert (f"{third:.1f}", f"{third * 6:,}", f"{third:>8}", f"{third}") == (
        "333.3",
        "2,000",
        "  1000/3",
        "1000/3",
    )
    assert (round(INFINITY, 2), f"{INFINITY:.2f}", abs(-third)) == (INFINITY, "inf", third)
    assert Share(np.float32(0.1)) * np.int64(3) == Fraction(3, 10)


@given(st.lists(st.fractions(Fraction(1, 1000), 1000), min_size=2, max_size=2))
def test_scaling_keeps_infinitesimals_in_their_order(factors):
    low, high = sorted(factors)
    for tiny in (Share.epsilon(2), Share.with_zero_costs(Fraction(0), 2)):
        assert (tiny.scaled(low) < tiny.scaled(high)) == (low < high)
        assert tiny.scaled(low).scaled(1 / low) == tiny
        assert hash(tiny.scaled(1)) == hash(tiny)
        assert tiny * high == tiny.scaled(0) == ZERO
    assert Share.epsilon(3).scaled(high) < Share.epsilon(2).scaled(low)
    assert Share.epsilon(1).scaled(high) < Share.with_zero_costs(Fraction(0), 1).scaled(low)
