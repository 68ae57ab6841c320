from enum import StrEnum
from typing import Annotated

import typer

from . import options
from .trace import SavedResults, open_saved, warn_of_edits


class FigureFormat(StrEnum):
    svg = "svg"
    pdf = "pdf"
    png = "png"


def report(
    folder: SavedResults,
    figures: Annotated[
        list[FigureFormat] | None,
        typer.Option(case_sensitive=False, help="Also draw figures for papers. Repeatable."),
    ] = None,
    as_json: options.Json = False,
    force: Annotated[
        bool, typer.Option("--force", help="Replace files that costshare did not write.")
    ] = False,
    plugins: options.Plugins = None,
) -> None:
    """Write the page of saved results again, and their figures."""
    from ..report.results import FORMAT, version
    from ..report.rewriting import rewrite
    from ..report.text import say
    from .steps import deliver

    saved = open_saved(folder, plugins)
    names = rewrite(saved, [suffix.value for suffix in dict.fromkeys(figures or ())], force)
    if saved.envelope.command == "simulate":
        warn_of_edits(saved)
    result = {"format": FORMAT, "command": "report", "version": version(), "files": names}

    def show() -> None:
        for name in names:
            say(f"Wrote {folder / name}")

    deliver(result, as_json, show, None)
