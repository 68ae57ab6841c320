from . import options


def plan(
    scenario_file: options.ScenarioFile,
    mechanisms: options.Mechanisms = None,
    seed: options.Seed = None,
    everything: options.Everything = False,
    as_json: options.Json = False,
    out: options.Out = None,
    force: options.Force = False,
    plugins: options.Plugins = None,
) -> None:
    """What does Delayed-OPT do, on the mechanism's planning costs?"""
    from ..report.results import plan_result
    from ..report.view_plan import show_plan
    from .steps import deliver, games_of, read_scenario, show_each

    scenario = read_scenario(scenario_file, plugins, mechanisms, seed=seed)
    games = games_of(scenario)
    result = plan_result(scenario, games) if as_json or out else {}
    if out:
        from ..report.saving import claim_folder, save

        save(claim_folder(out, "plan", scenario, force), scenario, result, plans=games)
    deliver(result, as_json, show_each(show_plan, games, everything=everything), out)
