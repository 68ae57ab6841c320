"""What `report` does: make the page and the figures again from a saved folder."""

from collections.abc import Sequence

from ..game import InputError
from .folder import ResultFolder
from .presenting import draw_figures, draw_plan_of, page_of
from .saved_folder import SavedFolder
from .saving import COMMANDS_WITH_PAGE, PAGE, RESULT


def rewrite(saved: SavedFolder, suffixes: Sequence[str], force: bool) -> list[str]:
    """Returns the names of the files written."""
    command, where = saved.envelope.command, saved.path / RESULT
    if command not in COMMANDS_WITH_PAGE and not (command == "plan" and suffixes):
        mend = "Only simulate, compare and sweep have one. The answer is in result.json."
        if command == "plan":
            mend = "Add --figures svg, pdf or png to draw the plan."
        raise InputError(f"results of `{command[:40]}` have no page", mend, str(saved.path))
    traces = [saved.trace(entry)[0] for entry in saved.runs] if command == "simulate" else []
    folder = ResultFolder(saved.path, force)
    folder.claim(saved.manifest.identity, ())
    with folder.writing() as files:
        if command == "plan":
            for game in map(saved.scenario.game, saved.scenario.mechanisms or [None]):
                for suffix in suffixes:
                    draw_plan_of(files, suffix, game, len(game.users))
        else:
            files.text(PAGE, page_of(saved.result, traces, where))
            for suffix in suffixes:
                draw_figures(files, suffix, saved.result, traces, where)
        return files.names
