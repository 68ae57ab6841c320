"""What the commands call to fill a result folder."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from .folder import ResultFolder, StagedFiles
from .results import json_text
from .run_files import ATTEMPTS, GRAPH, MOVES, write_run

if TYPE_CHECKING:
    from ..mechanisms import Game
    from ..model import Run
    from ..scenarios import Scenario

RESULT, PAGE = "result.json", "report.html"
SCENARIO = "scenario.yaml"
SPARE_SCENARIO = "scenario.resolved.yaml"
"""Its name in a folder that holds the user's own scenario.yaml."""
COMMANDS_WITH_PAGE = ("simulate", "compare", "sweep")
SWEEP_FIGURES = ("svg", "png")


def claim_folder(
    out: Path | None, command: str, scenario: Scenario | None, force: bool, **settings: Any
) -> ResultFolder | None:
    """The folder for this command's results, or None without `--out`. Call it before the work."""
    if out is None:
        return None
    inputs = [command, scenario.document if scenario else None, settings]
    identity = hashlib.sha256(json.dumps(inputs, sort_keys=True, default=str).encode())
    names = [RESULT, f"{command}.csv"]
    if command in COMMANDS_WITH_PAGE:
        names.append(PAGE)
    if command == "sweep":
        names += [f"sweep.{suffix}" for suffix in SWEEP_FIGURES]
    if command == "simulate" and scenario:
        for mechanism in scenario.mechanisms or [scenario.game(None).mechanism.name]:
            names += [f"{mechanism}/{name}" for name in (MOVES, GRAPH, ATTEMPTS)]
    folder = ResultFolder(out, force)
    folder.claim(identity.hexdigest(), names)
    return folder


def save(
    folder: ResultFolder | None,
    scenario: Scenario | None,
    result: dict[str, Any],
    runs: Sequence[Run] = (),
    extra: Mapping[str, str] = MappingProxyType({}),
    plans: Sequence[Game] = (),
) -> None:
    """Write the result with all that is needed to replay it. `extra` is text by file name."""
    if folder is None:
        return
    with folder.writing() as files:
        files.text(RESULT, json_text(result))
        if scenario:
            name = SPARE_SCENARIO if folder.holds_foreign(SCENARIO) else SCENARIO
            files.text(name, scenario.to_yaml())
        for name, text in extra.items():
            files.text(name, text)
        for run in runs:
            write_run(files, run)
        for game in plans:
            from .presenting import draw_plan_of

            draw_plan_of(files, "svg", game, len(game.users))
        if result.get("command") in COMMANDS_WITH_PAGE:
            _present(files, result, runs)


def _present(files: StagedFiles, result: dict[str, Any], runs: Sequence[Run]) -> None:
    from .playhead import Trace
    from .presenting import draw_figures, page_of
    from .saved_result import RunEntry

    # Through JSON, so that `report` later makes the same page from the file.
    result = json.loads(json_text(result))
    traces = [
        Trace(run.game, run.attempts, run.rotation, RunEntry.model_validate(entry))
        for run, entry in zip(runs, result["results"] if runs else (), strict=True)
    ]
    files.text(PAGE, page_of(result, traces, RESULT))
    for suffix in SWEEP_FIGURES if result["command"] == "sweep" else ():
        draw_figures(files, suffix, result, (), RESULT)
