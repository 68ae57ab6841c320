"""`costshare init`: write a scenario to start from."""

from pathlib import Path
from typing import Annotated

import typer


def init(
    example: Annotated[
        str | None, typer.Argument(help="A shipped example. Default: a commented starter.")
    ] = None,
    out: Annotated[
        Path, typer.Option("--out", metavar="DIR", help="The folder to write to.")
    ] = Path(),
    force: Annotated[bool, typer.Option("--force", help="Overwrite existing files.")] = False,
    list_examples: Annotated[bool, typer.Option("--list", help="List the examples.")] = False,
    schema: Annotated[
        bool,
        typer.Option("--schema", help="Write the JSON Schema for editors, alone or with EXAMPLE."),
    ] = False,
) -> None:
    """Write a starter scenario, or a shipped example."""
    from ..commands.init import init
    from ..scenarios.files.examples import summaries

    if list_examples:
        for name, summary in summaries().items():
            typer.echo(f"{name:22}{summary}")
    else:
        init(example, out=out, force=force, schema=schema).show()
