"""Cells that hold a number with its unit, such as `$0.25 hourly`."""

import re

from ...schema.numerals import looks_numeric

_CURRENCY = "$¢£¥\u20a0-\u20c0"
_WITH_UNIT = re.compile(
    rf"(?P<before>[A-Z]{{0,3}}[{_CURRENCY}]|[A-Z]{{3}} )? ?"
    r"(?P<number>[+-]?[.,]?\d(?:[\d.,_'’ ]*\d)?(?:[eE][+-]?\d+)?) ?"
    rf"(?P<after>(?:/ ?)?(?:[^\W\d_]|[{_CURRENCY}])(?:[^\W\d_]|[{_CURRENCY} /.])*)?"
)
# A formula's variable, and words that multiply the number.
_NO_UNIT = re.compile(r"\bload\b|^(?:k|m|bn|thousand|million|billion)\b", re.IGNORECASE)
_PLURAL = re.compile(r"(?<=\w\w)s\b")


def split_unit(cell: str) -> tuple[str, str]:
    """The number and its unit. Any other cell stays whole, and has no unit.

    >>> [split_unit(cell) for cell in ("$0.25 hourly", "4 vCPUs", "1e3", "3 load")]
    [('0.25', '$ hourly'), ('4', 'vCPU'), ('1e3', ''), ('3 load', '')]
    """
    if len(cell) > 100 or looks_numeric(cell):
        return cell, ""
    match = _WITH_UNIT.fullmatch(" ".join(cell.split()))
    if not match or _NO_UNIT.search(match["after"] or ""):
        return cell, ""
    unit = " ".join(f"{match['before'] or ''} {match['after'] or ''}".split())
    return match["number"], _PLURAL.sub("", unit)
