"""One mechanism in a comparison: its runs, and what they add up to."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from ..analysis.equilibria.expected_solution import ExpectedSolution
from ..analysis.equilibria.solution import Solution
from ..game.share import Amount
from ..mechanisms import Game
from ..model.dynamics import Dynamics
from ..model.runner import run_once
from ..model.schedulers import SCHEDULERS
from ..model.schedulers.base import Scheduler
from ..model.trace.events import Status
from ..model.trace.long_run import LongRun, mean_long_run
from ..scenarios import Scenario
from ..scenarios.schema.usage import Usage
from .bills import Bills, bills_of
from .estimates import Estimate, mean_of, proportion_of
from .measures import MEASURES, measure

UNSTEERED = ("random", "urgent")
NO_EQUILIBRIUM = "no equilibrium exists"
NEVER, ALWAYS = Estimate(0.0, 0.0, 0.0), Estimate(1.0, 1.0, 1.0)
"""Parts of the runs that are proved, and not sampled."""


@dataclass(frozen=True, repr=False)
class Standing:
    """One mechanism's results. The means are over the runs that reached an equilibrium."""

    mechanism: str
    solution: Solution | ExpectedSolution
    cost_ratio: Estimate | None
    """True cost over the optimum."""
    charged: Estimate | None
    overcharge: Estimate | None
    """Total charged over the true cost."""
    largest_share: Estimate | None
    moves: Estimate | None
    converged: Estimate
    """The part of the runs that reached an equilibrium, with no restart."""
    converged_random: Estimate
    converged_urgent: Estimate
    """The same under the schedulers `random` and `urgent`."""
    unsettled: dict[str, str]
    """For each scheduler under which a run did not settle, what is known of why."""
    long_run: LongRun | None
    """The mean of the runs under `random` that did not settle."""
    bills: Bills
    """Of the scenario's own days, with its first seed."""

    def __repr__(self) -> str:
        return f"Standing({self.solution!r})"


class _Ending(NamedTuple):
    status: Status
    measures: dict[str, Amount | int] | None
    long_run: LongRun | None


class Contest:
    """One mechanism's runs."""

    def __init__(
        self, scenario: Scenario, game: Game, solution: Solution | ExpectedSolution, runs: int
    ) -> None:
        self._scenario, self._game, self._solution, self._runs = scenario, game, solution, runs
        self._hopeless = isinstance(solution, Solution) and solution.stable is False
        # A restart would give one mechanism starts that the others never saw.
        self._dynamics = replace(scenario.dynamics, restarts=0)
        sure = game.mechanism.always_settles and self._dynamics.max_moves is None
        self._schedulers = list(dict.fromkeys([self._dynamics.scheduler, *UNSTEERED * (not sure)]))
        if self._hopeless:
            # Only the long run is left to find out, and a longer wait would change nothing.
            limit = self._dynamics.max_moves
            self._dynamics = replace(
                self._dynamics, max_moves=Scheduler.move_limit(game) if limit is None else limit
            )
            self._schedulers = ["random"]

    def tasks(self) -> Iterator[Callable[[], Any]]:
        scenario, game = self._scenario, self._game
        days = scenario.days or 1, scenario.rotation
        yield partial(
            _bills, game, self._dynamics, scenario.seed, days, scenario.teams, scenario.usage
        )
        for scheduler, run in product(self._schedulers, range(self._runs)):
            if history := self._game.history:
                game = replace(game, history=(history[run * len(history) // self._runs],))
            yield partial(
                _ending, game, replace(self._dynamics, scheduler=scheduler), scenario.seed + run
            )

    def standing(self, next_answer: Callable[[], Any]) -> Standing:
        """From the answers to `tasks`, in their order."""
        bills, own = next_answer(), self._dynamics.scheduler
        endings: dict[str, list[_Ending]] = {
            name: [next_answer() for _ in range(self._runs)] for name in self._schedulers
        }
        settled = {
            name: [e.measures for e in endings.get(name, ()) if e.measures]
            for name in (own, *UNSTEERED)
        }
        converged, by_chance, by_urgency = (
            self._rate(name, len(settled[name])) for name in (own, *UNSTEERED)
        )
        outcomes = settled[own]
        if self._leaves_nothing_to_chance():
            outcomes, converged = outcomes[:1], Estimate(converged.mean, None, None)
        return Standing(
            self._game.mechanism.name,
            self._solution,
            converged=converged,
            converged_random=by_chance,
            converged_urgent=by_urgency,
            unsettled={
                str(name): self._why_not(name, endings.get(name, []))
                for name, found in settled.items()
                if self._rate(name, len(found)).mean < 1
            },
            long_run=mean_long_run([e.long_run for e in endings.get("random", ()) if e.long_run]),
            bills=bills,
            **{key: mean_of([outcome[key] for outcome in outcomes]) for key in MEASURES},
        )

    def _rate(self, scheduler: str, settled: int) -> Estimate:
        if self._hopeless:
            return NEVER
        return proportion_of(settled, self._runs) if scheduler in self._schedulers else ALWAYS

    def _leaves_nothing_to_chance(self) -> bool:
        """Every seed then gives the same run, which is no sample and has no interval."""
        fixed = self._dynamics.start != "random" and self._game.probabilities is None
        return fixed and SCHEDULERS[self._dynamics.scheduler].deterministic

    def _why_not(self, scheduler: str, endings: Sequence[_Ending]) -> str:
        if self._hopeless:
            return NO_EQUILIBRIUM
        limit = replace(self._dynamics, scheduler=scheduler).move_limit(self._game)
        statuses = {ending.status for ending in endings}
        reasons = ["proved stuck"] * bool(statuses & {"cycle", "trapped", "scheduler-trap"})
        reasons += [f"not within {limit:,} move{'s' * (limit != 1)}"] * ("move-limit" in statuses)
        return ", or ".join(reasons)


def _bills(
    game: Game,
    dynamics: Dynamics,
    seed: int,
    days: tuple[int, int],
    teams: Sequence[str | None] | None,
    usage: Usage | None,
) -> Bills:
    return bills_of(run_once(game, dynamics, seed, *days), teams, usage)


def _ending(game: Game, dynamics: Dynamics, seed: int) -> _Ending:
    run = run_once(game, dynamics, seed)
    if run.status == "equilibrium":
        return _Ending(run.status, measure(run), None)
    return _Ending(run.status, None, run.long_run if dynamics.scheduler == "random" else None)
