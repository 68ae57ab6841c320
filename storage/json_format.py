"""How values stand in our JSON files, and the format that those state."""

import json
import math
from fractions import Fraction
from functools import cache
from importlib import metadata
from typing import Any

from ..game.share import Amount

FORMAT = 1


@cache
def version() -> str:
    return metadata.version("costshare")


def number(amount: Amount | int) -> int | float | str:
    """An amount for JSON: whole numbers exactly, others as the nearest float, ∞ as "inf"."""
    if amount == math.inf:
        return "inf"
    exact = Fraction(amount)
    return round(exact) if exact.denominator == 1 or abs(exact) > 1e300 else float(exact)


def optional_number(amount: Amount | None) -> int | float | str | None:
    return None if amount is None else number(amount)


def json_text(result: Any) -> str:
    return json.dumps(result, allow_nan=False) + "\n"
