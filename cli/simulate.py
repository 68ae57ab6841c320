from typing import Annotated

import typer

from . import options


def simulate(
    scenario_file: options.ScenarioFile,
    mechanisms: options.Mechanisms = None,
    seed: options.Seed = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="guided, random, round-robin, priority or max-gain."),
    ] = None,
    start: Annotated[
        str | None, typer.Option(metavar="NAME", help="random, plan or optimum.")
    ] = None,
    max_moves: Annotated[int | None, typer.Option(metavar="N", help="For each attempt.")] = None,
    restarts: Annotated[int | None, typer.Option(metavar="N", help="At most so many.")] = None,
    days: Annotated[int | None, typer.Option(metavar="N", help="Run a sequence of days.")] = None,
    everything: options.Everything = False,
    as_json: options.Json = False,
    out: options.Out = None,
    force: options.Force = False,
    plugins: options.Plugins = None,
) -> None:
    """Where do selfish moves lead?"""
    from ..experiments.fairness import measure_fairness
    from ..experiments.simulation import run_scenario
    from ..report.results import simulation_result
    from ..report.saving import claim_folder, save
    from ..report.view_run import show_run
    from .steps import deferred_interrupt, deliver, games_of, progress, read_scenario, show_each

    flags = {"scheduler": scheduler, "start": start, "max_moves": max_moves, "restarts": restarts}
    scenario = read_scenario(scenario_file, plugins, mechanisms, seed=seed, days=days, **flags)
    games = games_of(scenario)
    folder = claim_folder(out, "simulate", scenario, force)
    runs, fairness = [], []
    with deferred_interrupt() as interrupted:
        for game in games:
            with progress(f"{game.mechanism.name}: moves") as show_moves:

                def pause(moves: int) -> bool:
                    show_moves(moves)
                    return interrupted.is_set()

                runs.append(run_scenario(scenario, game, pause))
                fairness.append(measure_fairness(runs[-1], pause) if scenario.days else None)
            if interrupted.is_set():
                break
        result = simulation_result(scenario, runs, fairness)
        if folder:
            with progress("saving"):
                save(folder, scenario, result, runs)
    show = show_each(show_run, runs, fairness, by_day=bool(scenario.days), everything=everything)
    deliver(result, as_json, show, out)
    if interrupted.is_set():
        raise typer.Exit(options.INTERRUPTED)
    if any(run.status != "equilibrium" for run in runs):
        raise typer.Exit(options.NO_EQUILIBRIUM)
