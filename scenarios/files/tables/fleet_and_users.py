"""The fleet and users CSV files, read into the entries that a scenario would list."""

import re
from collections.abc import Mapping
from difflib import SequenceMatcher
from fractions import Fraction
from typing import Any

from ...schema import limits
from ...schema.places import Lines, Places, shown
from .csv_table import Table

_PERCENT = re.compile(r"(\d{1,3}(?:[.,]\d{1,20})?) ?%", re.ASCII)
_FLEET_COLUMNS = {
    "name": (),
    "count": ("n", "qty", "quantity", "number", "copies"),
    "capacity": ("cap", "slots", "capacities"),
    "cost": (),
}
_USER_COLUMNS = {"name": (), "probability": ("p", "prob", "proba", "chance", "probabilities")}
"""Each column, with other headings that most likely mean it."""


def read_fleet(text: str, file: str) -> tuple[list[Any], Places]:
    def is_known(heading: str) -> bool:
        return heading in _FLEET_COLUMNS or _PERCENT.fullmatch(heading) is not None

    table = Table(text, file, is_known, "name,count,capacity,cost", limits.MACHINES)
    curve = _curve_headings(table)
    if not curve and "cost" not in table.columns:
        mend = "Add the column `cost`, or the columns `0%` to `100%`."
        raise table.error("no column gives the costs", mend, table.line)
    _check_no_near_miss(table, {key: _FLEET_COLUMNS[key] for key in ("count", "capacity")})
    if not table.rows:
        raise table.error("there are no machines under the headings", "Add a row.", table.line)
    entries = []
    for row in table.rows:
        entry: dict[str, Any] = {"name": table.text(row, "name")}
        entry |= {key: table.numeral(row, key) for key in ("count", "capacity", "cost")}
        points = [table.numeral(row, heading) for heading in curve]
        if any(points):
            if not all(points):
                cause = f"the cell under {shown(curve[points.index('')])} is empty"
                raise table.error(cause, "Give a cost at every load of the curve.", row.line)
            entry["curve"] = points
        entries.append({key: cell for key, cell in entry.items() if cell})
    return entries, _places(table)


def read_users(text: str, file: str) -> tuple[list[Any], Places]:
    table = Table(text, file, _USER_COLUMNS.__contains__, "name,probability", limits.USERS)
    if "name" not in table.columns:
        raise table.error("no column gives the names", "Add the column `name`.", table.line)
    _check_no_near_miss(table, _USER_COLUMNS)
    if not any(table.text(row, "probability") for row in table.rows):
        return [table.text(row, "name") for row in table.rows], _places(table)
    in_percent = "%" in table.written[table.columns["probability"]]
    numerals: dict[str, str] = {}
    entries = []
    for row in table.rows:
        cell = table.text(row, "probability")
        if not cell:
            mend = "Write 1 for a user who is sure to come."
            raise table.error("this user's probability is empty", mend, row.line)
        if cell not in numerals:
            unit = "%" if in_percent and not cell.endswith("%") else ""
            numerals[cell] = table.numeral(row, "probability") + unit
        entries.append({"name": table.text(row, "name"), "probability": numerals[cell]})
    return entries, _places(table)


def _places(table: Table) -> Places:
    return Places(table.file, Lines(table.line, [row.line for row in table.rows]))


def _curve_headings(table: Table) -> list[str]:
    found = (match for match in map(_PERCENT.fullmatch, table.columns) if match)
    loads = sorted((Fraction(match[1].replace(",", ".")), match[0]) for match in found)
    for position, (percent, _) in enumerate(loads):
        even = Fraction(100 * position, max(1, len(loads) - 1))
        if len(loads) < 2 or percent not in (round(even, places) for places in range(21)):
            headings = shown(", ".join(heading for _, heading in loads))
            cause = f"the columns {headings} are not evenly spaced from 0% to 100%"
            raise table.error(cause, "Add the missing ones, as in 0%, 50%, 100%.", table.line)
    return [heading for _, heading in loads]


def _check_no_near_miss(table: Table, optional: Mapping[str, tuple[str, ...]]) -> None:
    """Extra columns are ignored, so a misspelt one would silently change the game."""
    for wanted, others in optional.items():
        if wanted in table.columns:
            continue
        for heading, written in zip(table.headings, table.written, strict=True):
            words = re.findall("[a-z]+", heading)
            if (
                wanted in words
                or "".join(words) in others
                or sorted(heading) == sorted(wanted)
                or SequenceMatcher(None, heading, wanted).ratio() > 0.85
            ):
                cause = f"the column {shown(written)} would be ignored"
                mend = f"Did you mean '{wanted}'? If not, rename it or add an empty '{wanted}'."
                raise table.error(cause, mend, table.line)
