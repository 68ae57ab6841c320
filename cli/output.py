"""Print a result, and end with its exit status."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from .options import CLOSED_PIPE, NO_EQUILIBRIUM

if TYPE_CHECKING:
    from ..commands.result import Result


def deliver(
    result: Result,
    as_json: bool,
    out: Path | None = None,
    everything: bool = False,
    failed: bool = False,
) -> None:
    """The result is saved by now, so a closed pipe loses nothing."""
    from ..experiments.floats import refusing_overflow

    try:
        if as_json:
            sys.stdout.write(result._json)
        else:
            with refusing_overflow():
                result.show(everything)
        sys.stdout.flush()
    except BrokenPipeError:
        drop_output()
        sys.exit(CLOSED_PIPE)
    if out:
        complain(f"Saved in {out}")
    if failed:
        raise typer.Exit(NO_EQUILIBRIUM)


def complain(message: str) -> None:
    from ..report.terminal.console import warn  # keeps rich out of --help

    warn(message)


def drop_output() -> None:
    """After a failed write: Python flushes stdout again as it exits, which would fail too."""
    if sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
