import math
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from costshare.game.attendance import chance_of_two_or_fewer, headcount_weights
from costshare.mechanisms.enforcer_choice import papers_choice


@pytest.mark.parametrize(
    ("users", "p", "enforcers"),
    [
        (200, "0.3", 37),
        (8, "0.9", 5),
        (9, "0.15", 8),
        (16, "1/2", 12),  # 3 ln 8 / ln 2 is exactly 9
        (10, "1/5", 10),  # the formula passes the number of users
        (10, "1/100", 3),  # the formula goes negative
        (10, "0", 3),
        (10, "1", 3),
        (2, "1", 2),
        (0, "1", 0),
    ],
)
def test_equal_probabilities(users, p, enforcers):
    assert papers_choice([Fraction(p)] * users).users == list(range(enforcers))


def test_unequal_probabilities_take_the_likeliest_until_they_add_up():
    chances = [Fraction(1, 10)] * 5 + [Fraction(9, 10)] * 15
    assert 8 * 0.9 < 3 * math.log(14) < 9 * 0.9
    assert papers_choice(chances).users == list(range(5, 5 + 2 + 9))


@given(st.lists(st.fractions(0, 1, max_denominator=5), max_size=6))
def test_the_law_of_the_headcount_matches_every_subset(chances):
    law = [Fraction(0)] * (len(chances) + 1)
    for came in product((0, 1), repeat=len(chances)):
        law[sum(came)] += math.prod(p if c else 1 - p for p, c in zip(chances, came, strict=True))
    weights, denominator = headcount_weights(chances)
    assert [Fraction(weight, denominator) for weight in weights] == law
    assert chance_of_two_or_fewer(chances) == pytest.approx(float(sum(law[:3])))
