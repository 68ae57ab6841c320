from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from . import options

if TYPE_CHECKING:
    from ..analysis.sketch import Sketch

MACHINES, USERS = 3, 8


def hunt(
    mechanisms: Annotated[
        list[str] | None,
        typer.Option("--mechanism", metavar="NAME", help="By default enforcer. Repeatable."),
    ] = None,
    goal: Annotated[
        str, typer.Option(metavar="NAME", help="poa, or unstable for a game with no equilibrium.")
    ] = "poa",
    costs: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="4-step, capacitated, concave, convex or bounded; by default the first to suit.",
        ),
    ] = None,
    machines: Annotated[
        int | None, typer.Option(metavar="N", min=1, help=f"By default {MACHINES}.")
    ] = None,
    users: Annotated[
        int | None, typer.Option(metavar="N", min=1, help=f"By default {USERS}.")
    ] = None,
    enforcers: Annotated[
        int | None, typer.Option(metavar="N", min=0, help="By default the mechanism chooses.")
    ] = None,
    unchecked: Annotated[
        bool, typer.Option("--unchecked", help="Also outside the paper's conditions.")
    ] = False,
    like: Annotated[
        Path | None,
        typer.Option(
            metavar="SCENARIO", help="Take mechanism, parameters, users and sizes from this file."
        ),
    ] = None,
    evaluations: Annotated[
        int, typer.Option(metavar="N", min=1, max=10**8, help="How many games to solve.")
    ] = 4_000,
    keep: Annotated[int, typer.Option(metavar="N", min=1, max=30, help="How many finds.")] = 3,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="Of the search.")] = 0,
    workers: options.Workers = None,
    as_json: options.Json = False,
    out: options.Out = None,
    force: options.Force = False,
    plugins: options.Plugins = None,
) -> None:
    """In which game is this mechanism worst?"""
    from dataclasses import replace

    from ..experiments.hunting import Hunt, choose_family, run_hunt, with_users
    from ..report.saving import claim_folder, save
    from ..report.view_hunt import find_files, hunt_result, show_hunt
    from .steps import deliver, progress, show_each

    hunts = []
    for model in _models(like, mechanisms, plugins):
        template = with_users(model, users, enforcers)
        template = replace(template, machines=(), unchecked=unchecked or model.unchecked)
        family = choose_family(template, costs, machines or len(model.machines) or MACHINES)
        hunts.append(Hunt(template, family, goal, evaluations, seed, keep))
    folder = claim_folder(out, "hunt", None, force, hunts=hunts)
    catches = []
    for planned in hunts:
        with progress(f"{planned.template.mechanism}: games", evaluations) as report:
            catches.append(run_hunt(planned, workers, report))
    result = hunt_result(hunts, catches)
    save(folder, None, result, extra=find_files(catches))
    deliver(result, as_json, show_each(show_hunt, hunts, catches), out)


def _models(
    like: Path | None, mechanisms: list[str] | None, plugins: list[Path] | None
) -> list[Sketch]:
    """For each mechanism, what the games are like before the options change it."""
    from dataclasses import replace

    from ..analysis.sketch import Sketch, numbered_users
    from ..mechanisms.registry import MECHANISMS
    from ..scenarios.scenario import DEFAULT_MECHANISM
    from .steps import games_of, load_plugins, read_scenario

    if like:
        games = games_of(read_scenario(like, plugins, mechanisms))
        return [
            replace(Sketch.of(g), mechanism=g.mechanism.name, machine_names=None) for g in games
        ]
    load_plugins(plugins)
    names = dict.fromkeys(MECHANISMS[name.lower()].name for name in mechanisms or ())
    return [Sketch(name, (), numbered_users(USERS)) for name in names or [DEFAULT_MECHANISM]]
