from typing import Annotated

import typer

from . import options


def compare(
    scenario_file: options.ScenarioFile,
    mechanisms: options.Mechanisms = None,
    runs: Annotated[
        int, typer.Option(metavar="N", min=1, max=100_000, help="Seeds for each mechanism.")
    ] = 10,
    time_limit: options.TimeLimit = 60,
    workers: options.Workers = None,
    seed: options.Seed = None,
    as_json: options.Json = False,
    out: options.Out = None,
    force: options.Force = False,
    plugins: options.Plugins = None,
) -> None:
    """Which mechanism is better here?"""
    from ..experiments.comparison import compare_games, contestants, steps_of
    from ..report.saving import claim_folder, save
    from ..report.solution_results import comparison_result
    from ..report.view_comparison import show_comparison, table_files
    from .steps import deliver, progress, read_scenario

    scenario = read_scenario(scenario_file, plugins, mechanisms, seed=seed)
    games, left_out = contestants(scenario)
    folder = claim_folder(out, "compare", scenario, force, runs=runs, time_limit=time_limit)
    with progress("comparing", steps_of(games, runs)) as report:
        comparison = compare_games(scenario, games, left_out, runs, time_limit, workers, report)
    result = comparison_result(scenario, comparison)
    if folder:
        save(folder, scenario, result, extra=table_files(comparison, result["results"]))
    deliver(result, as_json, lambda: show_comparison(comparison), out)
