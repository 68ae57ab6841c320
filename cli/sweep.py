import sys
from typing import Annotated, Any

import typer

from . import options


def _axis(flag: str, example: str) -> Any:
    return typer.Option(flag, metavar="LIST", help=f"An axis, such as {example}.")


def sweep(
    scenario_file: options.ScenarioFile,
    users: Annotated[list[str] | None, _axis("--users", "'10..50 step 10' or 10,20,40")] = None,
    probability: Annotated[list[str] | None, _axis("--probability", "0.1,0.5,0.9")] = None,
    enforcers: Annotated[list[str] | None, _axis("--enforcers", "0..20")] = None,
    scheduler: Annotated[list[str] | None, _axis("--scheduler", "guided,random")] = None,
    mechanism: Annotated[list[str] | None, _axis("--mechanism", "enforcer,equal")] = None,
    seed: Annotated[list[str] | None, _axis("--seed", "1..10")] = None,
    x: Annotated[str | None, typer.Option("--x", metavar="AXIS", help="The plot's x axis.")] = None,
    workers: options.Workers = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    time_limit: options.TimeLimit = 60,
    as_json: options.Json = False,
    out: options.Out = None,
    force: options.Force = False,
    plugins: options.Plugins = None,
) -> None:
    """How does that change with users, probability, enforcers, seed?"""
    from ..experiments.sweep_cells import grid_cells
    from ..experiments.sweeping import run_cells, varied_axes, with_axes
    from ..report.results import envelope
    from ..report.saving import claim_folder, save
    from ..report.sweep_curves import choose_x, curves
    from ..report.sweep_journal import Journal, study_name
    from ..report.view_sweep import plain_row, show_sweep, sweep_csv
    from .steps import deliver, progress, read_scenario

    flags = {"users": users, "probability": probability, "enforcers": enforcers}
    flags |= {"scheduler": scheduler, "mechanism": mechanism, "seed": seed}
    scenario = with_axes(read_scenario(scenario_file, plugins), flags)
    cells, varied = grid_cells(scenario, time_limit), varied_axes(scenario)
    x_axis = choose_x(varied, x)
    study = study_name(cells[0].study)
    if folder := claim_folder(out, "sweep", scenario, force, study=study):
        with folder.writing():
            pass  # marks the folder as this sweep's, so that no other takes it unasked
    journal = Journal(out, study)
    if journal.rows:
        print(f"Going on from {len(journal.rows)} of {len(cells)} cells.", file=sys.stderr)
    waiting = [cell for cell in cells if cell.number not in journal.rows]
    try:
        with journal.recording() as record, progress("sweeping", len(cells)) as report:
            for row in run_cells(waiting, workers, cluster):
                record(plain_row(row))
                report(len(journal.rows))
    except KeyboardInterrupt:
        if out:
            done = f"{len(journal.rows)} of {len(cells)} cells are saved"
            print(f"Interrupted: {done}. The same command goes on from there.", file=sys.stderr)
        raise
    rows = [journal.rows[cell.number] for cell in cells]
    drawn = curves(rows, varied, x_axis)
    result = envelope("sweep", scenario, rows, curves=drawn)
    save(folder, scenario, result, extra={"sweep.csv": sweep_csv(rows)})
    journal.close()
    deliver(result, as_json, lambda: show_sweep(rows, varied, drawn["summary"], bool(out)), out)
