"""The users of a scenario: a number, or names, with or without probabilities."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

from . import limits, values
from .numerals import common_denominator, looks_numeric, spelt, whole
from .places import Problem, shown

_SURE = Fraction(1)
# Long lists repeat a few probabilities.
_probability_of_text = lru_cache(maxsize=4096)(values.probability)


@dataclass(frozen=True)
class Roster:
    count: int
    listed: tuple[str, ...] | None = None
    chances: Fraction | tuple[Fraction, ...] | None = None
    """One probability for all, or one for each listed user."""

    @staticmethod
    def read(value: Any) -> Roster:
        if isinstance(value, Roster):
            return value
        if looks_numeric(value):
            return Roster(user_count(value))
        if isinstance(value, Mapping):
            keys = values.keyed(value, ("count", "probability"))
            if "count" not in keys:
                raise Problem("`users` has no `count`", "Write {count: 200, probability: 0.3}.")
            return Roster(values.at("count", user_count, keys["count"]), None, _chance(keys))
        if isinstance(value, list | tuple):
            return _read_list(value)
        mend = "Give a number, a list of names or a CSV file."
        raise Problem(f"{shown(value)} does not say who the users are", mend)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return self.listed or tuple(f"u{number}" for number in range(1, self.count + 1))

    @property
    def probabilities(self) -> tuple[Fraction, ...] | None:
        return (self.chances,) * self.count if isinstance(self.chances, Fraction) else self.chances

    def resized(self, count: int) -> Roster:
        """So many unnamed users, who come as likely as these."""
        if isinstance(self.chances, tuple):
            cause = "the number of users cannot change, as their probabilities differ"
            raise Problem(cause, "Give one probability for all of them too.")
        return Roster(count, None, self.chances)

    def with_probability(self, probability: Fraction | None) -> Roster:
        return replace(self, chances=probability)

    def plain(self) -> Any:
        if self.listed is None:
            if isinstance(self.chances, Fraction):
                return {"count": self.count, "probability": spelt(self.chances)}
            return self.count
        if self.probabilities is None:
            return list(self.listed)
        pairs = zip(self.listed, self.probabilities, strict=True)
        return [{"name": name, "probability": spelt(chance)} for name, chance in pairs]


def user_count(value: Any) -> int:
    return whole(value, 0, limits.USERS)


def _read_list(entries: list[Any] | tuple[Any, ...]) -> Roster:
    if len(entries) > limits.USERS:
        raise Problem(
            f"{len(entries):,} users are past the limit of {limits.USERS:,}", "List fewer."
        )
    users = values.each(_user, entries)
    names = tuple(name for name, _ in users)
    values.check_distinct(names, "user", "Give each user a name of her own.")
    if all(chance is None for _, chance in users):
        return Roster(len(names), names)
    chances = tuple(_SURE if chance is None else chance for _, chance in users)
    common_denominator(chances)
    alike = all(chance == chances[0] for chance in chances)
    return Roster(len(names), names, chances[0] if alike else chances)


def _user(entry: Any) -> tuple[str, Fraction | None]:
    if isinstance(entry, str) or not isinstance(entry, Mapping):
        return values.name(entry), None
    keys = values.keyed(entry, ("name", "probability"))
    return values.at("name", values.name, keys.get("name")), _chance(keys)


def _chance(keys: Mapping[str, Any]) -> Fraction | None:
    if (written := keys.get("probability")) is None:
        return None
    read = _probability_of_text if isinstance(written, str) else values.probability
    return values.at("probability", read, written)
