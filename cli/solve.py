from pathlib import Path
from typing import Annotated

import typer

from . import options


def solve(
    scenario_file: options.ScenarioFile,
    mechanisms: options.Mechanisms = None,
    method: Annotated[
        str, typer.Option(metavar="NAME", help="auto, enumerate, structural or sample.")
    ] = "auto",
    time_limit: options.TimeLimit = 60,
    export: Annotated[
        Path | None, typer.Option(metavar="FILE.nfg", help="Write the game for Gambit.")
    ] = None,
    seed: options.Seed = None,
    everything: options.Everything = False,
    as_json: options.Json = False,
    out: options.Out = None,
    force: options.Force = False,
    plugins: options.Plugins = None,
) -> None:
    """What are the worst and best equilibria, exactly?"""
    from ..analysis.response_graph import analyse_responses
    from ..analysis.solution import check_method
    from ..experiments.solving import solve_any
    from ..report.exporting import export_game
    from ..report.saving import claim_folder, save
    from ..report.solution_results import solve_result
    from ..report.view_solution import show_solution
    from .steps import deliver, games_of, progress, read_scenario, show_each

    check_method(method)
    scenario = read_scenario(scenario_file, plugins, mechanisms, seed=seed)
    games = games_of(scenario)
    folder = claim_folder(out, "solve", scenario, force, method=method, time_limit=time_limit)
    if export:
        export_game(games, export, force)
    with progress("solving"):
        solutions = [solve_any(game, method, time_limit, scenario.seed) for game in games]
        certain = scenario.probabilities is None
        graphs = [
            analyse_responses(solution.game) if certain and solution.exact else None
            for solution in solutions
        ]
    result = solve_result(scenario, solutions, graphs)
    if folder:
        save(folder, scenario, result)
    deliver(
        result, as_json, show_each(show_solution, solutions, graphs, everything=everything), out
    )
    if any(solution.stable is False for solution in solutions):
        raise typer.Exit(options.NO_EQUILIBRIUM)
