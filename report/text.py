"""Numbers and users' text, as they are shown to people."""

import math
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Context, Decimal
from fractions import Fraction

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table

from ..game import Share
from ..game.share import Amount

_DIRECTION_MARKS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def amount_text(value: Amount | Share | int, digits: int = 6) -> str:
    """A short reading of an amount or a share.

    >>> [amount_text(x) for x in (Fraction(1, 3), 1234567, Share.epsilon(2), math.inf)]
    ['0.333333', '1,234,567', 'ε2', '∞']
    """
    if isinstance(value, Share):
        if not value.numerator and value.symbol:
            return value.symbol
        value = value.amount
    if value == math.inf:
        return "∞"
    above, below = Fraction(value).as_integer_ratio()
    if below == 1 and abs(above) < 10**12:
        return f"{above:,}"
    rounded = Context(prec=digits).divide(Decimal(above), Decimal(below)).normalize()
    return f"{rounded:,f}" if -5 < rounded.adjusted() < 12 else f"{rounded:e}"


def bounds_text(bounds: tuple[Amount, Amount] | None, exact: bool, digits: int = 5) -> str:
    """One number if it is exact, else a range that is rounded outward.

    >>> bounds_text((Fraction(2, 3), Fraction(4, 3)), exact=False, digits=3)
    '0.66 to 1.34'
    """
    if bounds is None:
        return "none"
    if exact:
        return amount_text(bounds[0], digits)
    scale = 10 ** (digits - 1)

    def rounded(bound: Amount, toward: int) -> str:
        if bound == math.inf:
            return "∞"
        return amount_text(Fraction(toward * math.ceil(toward * bound * scale), scale), 15)

    return f"{rounded(bounds[0], -1)} to {rounded(bounds[1], 1)}"


def safe(text: str) -> str:
    """The text with control characters spelled out, so that it cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(
        ascii(letter)[1:-1]
        if unicodedata.category(letter) in ("Cc", "Cs") or letter in _DIRECTION_MARKS
        else letter
        for letter in text
    )


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def some_of(names: Sequence[str], most: int = 6) -> str:
    """The first few names, and how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # rich would exit 1, as if the command had failed


def console(stderr: bool = False) -> Console:
    """A console on which text is never read as markup."""
    screen = _Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not screen.is_terminal:
        screen.width = max(screen.width, 120)
    return screen


def say(text: str = "", style: str | None = None) -> None:
    console().print(safe(text), style=style, soft_wrap=True)


def show_table(header: Sequence[str], rows: Iterable[Sequence[str]], left: Iterable[int]) -> None:
    """Columns are right-aligned, but for those in `left`."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    words, screen = set(left), console()
    cells = [list(map(safe, row)) for row in (header, *rows)]
    widths = column_widths(cells)
    for column, title in enumerate(cells[0]):
        # Only columns of phrases give way on a narrow screen, while they can.
        single_words = all(" " not in row[column] for row in cells[1:])
        whole = single_words and widths[column] <= screen.width // 4
        justify = "left" if column in words else "right"
        table.add_column(
            title, justify=justify, overflow="fold", no_wrap=whole and " " not in title
        )
    for row in cells[1:]:
        table.add_row(*row)
    screen.print()
    screen.print(table)
    screen.print()


def column_widths(rows: Sequence[Sequence[str]]) -> list[int]:
    return [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
