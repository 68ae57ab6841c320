from fractions import Fraction
from itertools import product

import pytest
from games import MECHANISMS, specs
from hypothesis import given, settings
from hypothesis import strategies as st

from costshare.analysis.gambit import nfg_lines


@pytest.mark.parametrize("mechanism", MECHANISMS)
@settings(max_examples=10)
@given(data=st.data())
def test_the_exported_payoffs_keep_every_preference(mechanism, data):
    spec = data.draw(specs(mechanism, most_users=6, most_machines=2).filter(lambda s: s.users))
    naive, rows = spec.naive(), list(nfg_lines(spec.game()))[3:]
    profiles = (p[::-1] for p in product(range(len(spec.machines)), repeat=spec.users))
    pairs = {
        (naive.offers(profile, user)[profile[user]], -Fraction(payoff))
        for profile, row in zip(profiles, rows, strict=True)
        for user, payoff in enumerate(row.split())
    }
    shares, stand_ins = zip(*sorted(pairs), strict=True)
    assert len(set(shares)) == len(pairs)
    assert list(stand_ins) == sorted(set(stand_ins))
    assert all(
        value == share[0] for share, value in pairs if share[1:] == (0, 0) and share[0] < 1e99
    )
