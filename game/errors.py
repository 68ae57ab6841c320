"""The one error that users see."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(Exception):
    """Input that cannot be used: where it is, what is wrong and how to mend it."""

    def __init__(self, cause: str, mend: str = "", where: str = "") -> None:
        super().__init__(cause, mend, where)
        self.cause = cause
        self.mend = mend
        self.where = where

    def __str__(self) -> str:
        place = f"{self.where}: " if self.where else ""
        return f"{place}{self.cause.rstrip('.')}. {self.mend}".rstrip()


class TooLarge(InputError):
    """An exact computation that would take more work than its limit allows."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """The mend for a misspelt word: the nearest choice, or else a few of them."""
    known = list(choices)
    if close := get_close_matches(word[:100], known[:10_000], n=1):
        return f"Did you mean '{close[0]}'?"
    if not known:
        return "Remove it."
    return f"Choose from: {', '.join(known[:15])}{', ...' if len(known) > 15 else ''}."
