"""`trace`: what happened in a saved run."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from ..game import InputError
from ..mechanisms.registry import MECHANISMS
from ..model.trace.replayer import Replayer
from ..report.terminal import trace as terminal
from ..report.terminal.progress import progress
from ..report.words.headlines import run_headline
from ..report.words.numbers import counted
from ..storage.folder import Label
from ..storage.reading.audit import audit
from ..storage.reading.folder import SavedFolder
from ..storage.reading.moves import Record
from ..storage.reading.trace import Trace
from . import browsing
from .arguments import Folder, Named, Plugins, listed, load_plugins, whole_number
from .keys import envelope
from .result import Result


def trace(
    folder: Folder,
    mechanism: Named | None = None,
    *,
    attempt: int | None = None,
    user: str | Iterable[str] | None = None,
    machine: str | Iterable[str] | None = None,
    first: int | None = None,
    last: int | None = None,
    explain: bool = False,
    at: int | None = None,
    verify: bool = False,
    everything: bool = False,
    plugins: Plugins = None,
) -> TraceResult:
    """List, explain or verify the moves of a run that `simulate` saved.

    Args:
        folder: Where it was saved.
        mechanism: Whose run, by name or class. By default the first.
        attempt: From 0. By default the last.
        user, machine, first, last: Only the moves of these users, from or to these machines, and
            within these numbers.
        explain: Add a sentence to each move.
        at: Give the state after this move instead; 0 is the start.
        verify, everything: Replay the whole run against the share rule; and leave no move of a
            large run to the simulator's faster pricing.
        plugins: Files or classes that define the run's mechanisms and schedulers.

    Returns:
        A result whose frame has a row for each move, offer or verified run. `verified` says
        whether the replay matched, if one was asked for.

    >>> trace("run", user="u3", explain=True).to_frame()  # doctest: +SKIP
    """
    users, machines = listed(user), listed(machine)
    attempt, first, last, at = (
        None if number is None else whole_number(flag, number, 0, 10**18)
        for flag, number in (
            ("--attempt", attempt),
            ("--from", first),
            ("--to", last),
            ("--at", at),
        )
    )
    narrowed = machines or first is not None or last is not None
    if verify and (narrowed or users or explain or at is not None or attempt is not None):
        raise InputError(
            "a verification checks whole runs", "Leave out the options that pick moves.", "--verify"
        )
    if at is not None and narrowed:
        raise InputError("this shows one state", "Leave out --machine, --from and --to.", "--at")
    if last is not None and (first or 0) > last:
        raise InputError(
            f"the first move, {first}, lies after the last, {last}", "Swap --from and --to."
        )
    saved = SavedFolder(Path(folder), load_plugins(plugins, mechanism))
    name = MECHANISMS.name_of(mechanism) if isinstance(mechanism, type) else mechanism
    if verify:
        return _Verification(saved, name, everything)
    run, records = saved.trace(saved.run(name))
    terminal.warn_of_edits(saved)
    attempt = browsing.attempt_number(run, attempt)
    chosen = browsing.indices(users, saved.envelope.users, "user")
    others = [entry.mechanism for entry in saved.runs[1:] if mechanism is None]
    if at is not None:
        return _State(saved, run, attempt, others, browsing.playhead_at(run, attempt, at), chosen)
    places = browsing.indices(machines, saved.envelope.machines, "machine")
    selected = browsing.Selection(chosen, places, first or 0, last).of(records[attempt])
    return _Moves(saved, run, attempt, others, selected, explain)


class TraceResult(Result):
    """Moves, one state, or a verification."""

    verified: bool | None = None

    def __init__(self, saved: SavedFolder) -> None:
        super().__init__(Label("trace", saved.scenario, {}))
        self._scenario = saved.scenario


class _Moves(TraceResult):
    def __init__(
        self,
        saved: SavedFolder,
        run: Trace,
        attempt: int,
        others: list[str],
        records: list[Record],
        explain: bool,
    ) -> None:
        super().__init__(saved)
        self._run, self._attempt, self._others, self._records = run, attempt, others, records
        self._listed = partial(browsing.listed_moves, run, attempt, explain=explain)

    def show(self, everything: bool = False) -> None:
        shown = self._records if everything else terminal.screenful(self._records)
        terminal.show_heading(self._run, self._attempt, self._others)
        terminal.show_moves(self._listed(shown), len(self._records), bool(self._run.entry.days))

    def _document(self) -> dict[str, Any]:
        keys = browsing.attempt_keys(self._run, self._attempt) | {"moves": self._rows()}
        return envelope("trace", self._scenario, [keys])

    def _summary(self) -> list[str]:
        return [run_headline(self._run.entry), f"{counted(len(self._records), 'move')} listed."]

    def _rows(self) -> list[dict[str, Any]]:
        return self._listed(self._records)


class _State(TraceResult):
    def __init__(
        self,
        saved: SavedFolder,
        run: Trace,
        attempt: int,
        others: list[str],
        head: Replayer,
        users: list[int],
    ) -> None:
        super().__init__(saved)
        self._run, self._attempt, self._others, self._head = run, attempt, others, head
        self._state = browsing.state_keys(head, users)

    def show(self, everything: bool = False) -> None:
        terminal.show_heading(self._run, self._attempt, self._others)
        terminal.show_state(self._head, self._state, self._run, everything)

    def _document(self) -> dict[str, Any]:
        keys = browsing.attempt_keys(self._run, self._attempt) | {"state": self._state}
        return envelope("trace", self._scenario, [keys])

    def _summary(self) -> list[str]:
        return [f"Move {self._state['move']}: {self._state['explanation']}"]

    def _rows(self) -> list[dict[str, Any]]:
        return [
            {"user": user, **offer} for user, own in self._state["offers"].items() for offer in own
        ]


class _Verification(TraceResult):
    def __init__(self, saved: SavedFolder, mechanism: str | None, thorough: bool) -> None:
        super().__init__(saved)
        self._audits = []
        for entry in saved.runs if mechanism is None else [saved.run(mechanism)]:
            run, records = saved.trace(entry, lenient=True)
            with progress(f"{entry.mechanism}: moves", sum(map(len, records))) as show_done:
                self._audits.append(audit(saved.scenario, run, records, thorough, show_done))
        self.verified = not any(each.faults for each in self._audits)

    def show(self, everything: bool = False) -> None:
        terminal.show_verdicts(self._audits)

    def _document(self) -> dict[str, Any]:
        results = [vars(each) | {"verified": not each.faults} for each in self._audits]
        return envelope("trace", self._scenario, results)

    def _summary(self) -> list[str]:
        return [f"{each.mechanism}: {(each.faults or ['verified'])[0]}" for each in self._audits]
