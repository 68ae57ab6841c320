from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from . import options

if TYPE_CHECKING:
    from ..report.saved_folder import SavedFolder

SavedResults = Annotated[Path, typer.Argument(metavar="DIR", help="A folder written with --out.")]


def trace(
    folder: SavedResults,
    mechanism: Annotated[
        str | None, typer.Option(metavar="NAME", help="Whose run; by default the first.")
    ] = None,
    attempt: Annotated[
        int | None, typer.Option(metavar="N", min=0, help="From 0; by default the last.")
    ] = None,
    users: Annotated[
        list[str] | None,
        typer.Option(
            "--user", metavar="NAME", help="Only her moves; with --at, her offers. Repeatable."
        ),
    ] = None,
    machines: Annotated[
        list[str] | None,
        typer.Option("--machine", metavar="NAME", help="Only moves from or to it. Repeatable."),
    ] = None,
    first: Annotated[
        int | None, typer.Option("--from", metavar="N", min=0, help="The first move to list.")
    ] = None,
    last: Annotated[
        int | None, typer.Option("--to", metavar="N", min=0, help="The last move to list.")
    ] = None,
    explain: Annotated[bool, typer.Option("--explain", help="A sentence for each move.")] = False,
    at: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, help="Show the state after this move; 0 is the start."),
    ] = None,
    verify: Annotated[
        bool, typer.Option("--verify", help="Replay the whole run against the share rule.")
    ] = False,
    everything: options.Everything = False,
    as_json: options.Json = False,
    plugins: options.Plugins = None,
) -> None:
    """What happened in a saved run, move by move?"""
    from ..game import InputError
    from ..report import browsing, view_trace
    from .steps import deliver

    narrowed = machines or first is not None or last is not None
    if verify and (narrowed or users or explain or at is not None or attempt is not None):
        raise InputError("--verify checks whole runs", "Leave out the options that pick moves.")
    if at is not None and narrowed:
        raise InputError("--at shows one state", "Leave out --machine, --from and --to.")
    if last is not None and (first or 0) > last:
        raise InputError(f"--from {first} lies after --to {last}", "Swap them.")
    saved = open_saved(folder, plugins)
    if verify:
        return _verify(saved, mechanism, everything, as_json)
    run, records = saved.trace(saved.run(mechanism))
    warn_of_edits(saved)
    attempt = browsing.attempt_number(run, attempt)
    chosen = browsing.indices(users, saved.envelope.users, "user")
    answer = browsing.attempt_keys(run, attempt)
    head, selected = None, []
    if at is None:
        places = browsing.indices(machines, saved.envelope.machines, "machine")
        selected = browsing.Selection(chosen, places, first or 0, last).of(records[attempt])
        shown = selected if everything or as_json else view_trace.screenful(selected)
        answer["moves"] = browsing.listed_moves(run, attempt, shown, explain)
    else:
        head = browsing.playhead_at(run, attempt, at)
        answer["state"] = browsing.state_keys(head, chosen)

    def show() -> None:
        others = [entry.mechanism for entry in saved.runs[1:] if mechanism is None]
        view_trace.show_heading(run, attempt, others)
        if head:
            view_trace.show_state(head, answer["state"], run, everything)
        else:
            view_trace.show_moves(answer["moves"], len(selected), bool(run.entry.days))

    deliver(_envelope(saved, [answer]), as_json, show, None)


def open_saved(folder: Path, plugins: list[Path] | None) -> SavedFolder:
    from ..report.saved_folder import SavedFolder
    from .steps import load_plugins

    load_plugins(plugins)
    return SavedFolder(folder)


def warn_of_edits(saved: SavedFolder) -> None:
    if edited := saved.edited():
        advice = "`trace --verify` tells whether the run still holds"
        print(f"warning: {', '.join(edited)} changed after saving; {advice}.", file=sys.stderr)


def _verify(saved: SavedFolder, mechanism: str | None, thorough: bool, as_json: bool) -> None:
    from ..report.audit import audit
    from ..report.view_trace import show_verdicts
    from .steps import deliver, progress

    verdicts = []
    for entry in saved.runs if mechanism is None else [saved.run(mechanism)]:
        run, records = saved.trace(entry, lenient=True)
        with progress(f"{entry.mechanism}: moves", sum(map(len, records))) as show_done:
            verdicts.append(audit(saved.scenario, run, records, thorough, show_done))
    results = [vars(verdict) | {"verified": not verdict.faults} for verdict in verdicts]
    deliver(_envelope(saved, results), as_json, lambda: show_verdicts(verdicts), None)
    if any(verdict.faults for verdict in verdicts):
        raise typer.Exit(options.NO_EQUILIBRIUM)


def _envelope(saved: SavedFolder, results: list[dict[str, Any]]) -> dict[str, Any]:
    from ..report.results import envelope

    return envelope("trace", saved.scenario, results)
