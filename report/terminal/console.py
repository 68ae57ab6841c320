"""Prose and tables in the terminal, where users' text stays text."""

import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table

_DIRECTION_MARKS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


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


def warn(text: str) -> None:
    print(safe(text), file=sys.stderr)


@contextmanager
def progress(label: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
    """Yields a function that takes how much is done. Only a terminal shows the bar."""
    screen = console(stderr=True)
    if not screen.is_terminal:
        yield lambda done: None
        return
    # Only a terminal pays for this import.
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    count = "{task.completed:,}" + ("" if total is None else "/{task.total:,}")
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TextColumn(count))
    with Progress(*columns, TimeElapsedColumn(), console=screen, transient=True) as bar:
        task = bar.add_task(safe(label), total=total)
        yield lambda done: bar.update(task, completed=done)


def show_each(show: Callable[..., None], *columns: Sequence[Any], **settings: Any) -> None:
    """One mechanism's answer after another, with a blank line between."""
    for number, row in enumerate(zip(*columns, strict=True)):
        if number:
            say()
        show(*row, **settings)
