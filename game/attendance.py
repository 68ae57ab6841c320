"""Who comes on a day, when each user does so independently."""

import random
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

import numpy as np


def draw_day(probabilities: Sequence[Fraction], seed: int, day: int) -> list[bool]:
    """Who is present. It depends on the seed and the day alone, so all mechanisms see one crowd."""
    dice = random.Random(f"attendance {seed} {day}")
    return [dice.randrange(p.denominator) < p.numerator for p in probabilities]


def headcount_weights(probabilities: Sequence[Fraction]) -> tuple[list[int], int]:
    """The exact law of how many come: P[k come] = weights[k] / denominator.

    >>> headcount_weights([Fraction(1, 2), Fraction(1, 3)])
    ([2, 3, 1], 6)
    """
    weights = np.ones(1, dtype=object)
    denominator = 1
    for probability, users in Counter(probabilities).items():
        come, of = probability.as_integer_ratio()
        weights = np.convolve(weights, np.array(_binomial(users, come, of - come), dtype=object))
        denominator *= of**users
    return weights.tolist(), denominator


def _binomial(users: int, come: int, stay: int) -> list[int]:
    """C(users, k) · come^k · stay^(users − k), each from the one before."""
    if not stay:
        return [0] * users + [come**users]
    terms = [stay**users]
    for k in range(users):
        terms.append(terms[-1] * ((users - k) * come) // ((k + 1) * stay))
    return terms


def chance_of_two_or_fewer(probabilities: Sequence[Fraction]) -> float:
    """P[d ≤ 2] for enforcers who come with these probabilities."""
    none, one, two = 1.0, 0.0, 0.0
    for p in map(float, probabilities):
        none, one, two = none * (1 - p), one * (1 - p) + none * p, two * (1 - p) + one * p
    return 1.0 if len(probabilities) <= 2 else none + one + two
