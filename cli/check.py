from typing import Annotated

import typer

from . import options

LONGEST_LIMIT = 86_400


def check(
    scenario_file: options.ScenarioFile,
    mechanisms: options.Mechanisms = None,
    time_limit: Annotated[
        int,
        typer.Option(
            metavar="SECONDS",
            min=1,
            max=LONGEST_LIMIT,
            help="Roughly, for each mechanism. More time tests more exhaustively.",
        ),
    ] = 60,
    seed: options.Seed = None,
    as_json: options.Json = False,
    out: options.Out = None,
    force: options.Force = False,
    plugins: options.Plugins = None,
) -> None:
    """Is this mechanism sound on this fleet?"""
    from ..analysis.properties import check_properties
    from ..report.saving import claim_folder, save
    from ..report.view_check import check_result, counterexample_files, failures, show_check
    from .steps import deliver, games_of, progress, read_scenario, show_each

    scenario = read_scenario(scenario_file, plugins, mechanisms, seed=seed)
    games = games_of(scenario)
    folder = claim_folder(out, "check", scenario, force, time_limit=time_limit)
    verdicts = []
    with progress("checking", len(games)) as report:
        for game in games:
            verdicts.append(check_properties(game, scenario.seed, time_limit))
            report(len(verdicts))
    result = check_result(scenario, games, verdicts)
    if folder:
        save(folder, scenario, result, extra=counterexample_files(games, verdicts))
    deliver(result, as_json, show_each(show_check, games, verdicts), out)
    if any(map(failures, verdicts)):
        raise typer.Exit(options.NO_EQUILIBRIUM)
