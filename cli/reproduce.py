from typing import Annotated

import typer

from . import options


def reproduce(
    quick: Annotated[bool, typer.Option("--quick", help="Fewer and smaller games.")] = False,
    swaps: Annotated[
        list[str] | None,
        typer.Option(
            "--swap", metavar="NAME=OTHER", help="Hold OTHER to the claims about NAME. Repeatable."
        ),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="Of the random games.")] = 0,
    workers: options.Workers = None,
    as_json: options.Json = False,
    out: options.Out = None,
    force: options.Force = False,
    plugins: options.Plugins = None,
) -> None:
    """Do the paper's claims hold?"""
    from ..experiments.reproduction import FULL, QUICK, cast_of, run_studies, studies
    from ..report.results import json_text
    from ..report.saving import RESULT, claim_folder
    from ..report.view_claims import claim_files, claims_result, show_claims
    from .steps import deliver, load_plugins, progress

    load_plugins(plugins)
    cast = cast_of(swaps or ())
    folder = claim_folder(out, "reproduce", None, force, quick=quick, seed=seed, cast=cast)
    planned = studies(QUICK if quick else FULL, seed, cast)
    with progress("games", len(planned)) as report:
        judgements = run_studies(planned, cast, workers, report)
    result = claims_result(judgements, seed, quick, cast)
    if folder:
        from ..report.figure_claims import draw_claims

        with folder.writing() as files:
            for name, text in ({RESULT: json_text(result)} | claim_files(judgements)).items():
                files.text(name, text)
            draw_claims(judgements, files.path)
    deliver(result, as_json, lambda: show_claims(judgements), out)
    if not result["passed"]:
        raise typer.Exit(options.NO_EQUILIBRIUM)
