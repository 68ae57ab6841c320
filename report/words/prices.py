"""Shares and their reasons, for a reader who has not read the paper."""

from ...game import Share
from .numbers import amount_text

_PLAIN = {
    " (so Z, the plan's cost so far)": " (she is billed the plan's cost so far)",
    " (so Z)": " (she is billed the plan's cost so far)",
    " (excess 1)": "",
    " (a pair)": "",
    " (a full segment)": "",
    " (a rest point)": "",
}


def plain_case(case: str) -> str:
    """A rule's own words, without the paper's terms.

    >>> plain_case("first in line on a full cost step (a full segment)")
    'first in line on a full cost step'
    """
    for term, words in _PLAIN.items():
        case = case.replace(term, words)
    return case


def share_text(share: Share, digits: int = 6, ranked: bool = False) -> str:
    """`ranked` keeps the symbol beside the words, where two such shares are compared.

    >>> share_text(Share.epsilon(2)), share_text(Share.epsilon(2), ranked=True)
    ('next to nothing', 'next to nothing (ε2)')
    """
    text = amount_text(share, digits)
    if share.numerator or not share.symbol:
        return text
    return f"next to nothing ({text})" if ranked else "next to nothing"
