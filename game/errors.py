"""The one error that users see."""

import operator
import re
from collections.abc import Iterable
from difflib import get_close_matches

# A mend names flags, as on the command line. These have no keyword of the same name and form.
_IN_PYTHON = {
    "--plugin FILE.py": "plugins=[...] or load_plugin(...)",
    "--out DIR": "out=",
    "--figures svg, pdf or png": 'figures=["svg"], "pdf" or "png"',
    "--force": "force=True",
    "--unchecked": "unchecked=True",
    "--verify": "verify=True",
    "--swap": "swaps=",
    "--from": "first=",
    "--to": "last=",
    "`simulate --out`": "simulate(...).save(folder)",
    "`costshare init`": "costshare.init()",
}
_FLAG = re.compile(rf"(?<!\S)(?:{'|'.join(map(re.escape, _IN_PYTHON))}|--[a-z][a-z-]*)(?![\w-])")


def _keywords_for_flags(text: str) -> str:
    return _FLAG.sub(
        lambda flag: _IN_PYTHON.get(flag[0], flag[0][2:].replace("-", "_") + "="), text
    )


class InputError(Exception):
    """Input that cannot be used: `where` it is, its `cause`, and how to `mend` it.

    It is raised with the command line's flags in its words, and shows Python's keywords for them.

    >>> error = InputError("this exists already", "Choose another --out, or add --force.")
    >>> error.mend
    'Choose another out=, or add force=True.'
    """

    def __init__(self, cause: str, mend: str = "", where: str = "") -> None:
        super().__init__(cause, mend, where)
        self.cause, self.shell_mend, self._where = cause, mend, where

    @property
    def mend(self) -> str:
        return _keywords_for_flags(self.shell_mend)

    @property
    def where(self) -> str:
        return _keywords_for_flags(self._where) if _FLAG.fullmatch(self._where) else self._where

    def locate(self, where: str) -> None:
        self._where, self.args = where, (self.cause, self.shell_mend, where)

    def __str__(self) -> str:
        return self._message(self.where, self.mend)

    def for_shell(self) -> str:
        return self._message(self._where, self.shell_mend)

    def _message(self, where: str, mend: str) -> str:
        place = f"{where}: " if where else ""
        return f"{place}{self.cause.rstrip('.')}. {mend}".rstrip()


class TooLarge(InputError):
    """An exact computation that would take more work than its limit allows."""


# `clusters` and `users` are 0.77 alike, `usres` and `users` 0.8.
NEAR_MISS = 0.78


def suggest(word: str, choices: Iterable[str]) -> str:
    """The mend for a misspelt word: the nearest choice, or else a few of them."""
    known = list(choices)
    word, candidates = word[:100], known[:10_000]
    close = get_close_matches(word, candidates, n=1, cutoff=NEAR_MISS) or [
        choice for choice in candidates if _is_slip_for(word.lower(), choice.lower())
    ]
    if close:
        return f"Did you mean '{close[0]}'?"
    if not known:
        return "Remove it."
    return f"Choose from: {', '.join(known[:15])}{', ...' if len(known) > 15 else ''}."


def _is_slip_for(word: str, choice: str) -> bool:
    """In a short word one wrong or swapped letter weighs too much for `NEAR_MISS`."""
    if len(word) < 3 or len(word) != len(choice):
        return len(word) >= 3 and choice.startswith(word)
    return sorted(word) == sorted(choice) or sum(map(operator.ne, word, choice)) == 1
