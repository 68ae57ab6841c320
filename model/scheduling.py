"""The Mesa model: an event loop of moves, arrivals and departures."""

from collections import deque
from collections.abc import Callable, Sequence
from fractions import Fraction
from numbers import Integral
from random import Random
from typing import Any

import mesa

from ..agents import Enforcer, RegularUser, UserAgent
from ..game.share import Amount
from ..mechanisms import Game
from ..mechanisms.blame import PluginError, blaming
from ..mechanisms.verify import find_deviation
from .dynamics import Dynamics
from .run import Day, Run, game_on
from .schedulers import SCHEDULERS
from .schedulers.base import Move
from .seating import seat
from .seating.base import AWAY, Seating
from .starts import starting_profile
from .trace.events import Attempt, Event, Status
from .watch import Watch

_REPORTERS: dict[str, Callable[["SchedulingModel"], Any]] = {
    "status": lambda model: model.status,
    "moves": lambda model: model.moves,
    "restarts": lambda model: model.restarts,
    "cost": lambda model: float(model.cost),
    "charged": lambda model: float(model.charged),
}


class SchedulingModel(mesa.Model):
    """Users make strict best responses, one at a time, until nobody gains. A step is one event.

    The arguments mean what the scenario keys of the same names do. `seed` may be given too, and
    `rng` is Mesa's newer name for it.
    """

    seating: Seating

    def __init__(
        self,
        game: Game,
        *,
        scheduler: str = "guided",
        start: str | Sequence[int] = "random",
        max_moves: int | None = None,
        restarts: int | None = None,
        days: int = 1,
        rotation: int = 0,
        rng: Any = None,
        **keywords: int | None,
    ) -> None:
        # Mesa 3.5's batch_run overwrites a parameter named `seed`, even one that the user varies.
        seed = keywords.pop("seed", None)
        if keywords:
            raise TypeError(f"SchedulingModel got unexpected arguments: {', '.join(keywords)}")
        given = rng if seed is None else seed
        super().__init__(rng=given)
        # Mesa's versions derive `random` differently, and a seed must mean one run in all of them.
        self._run_seed = int(given if isinstance(given, Integral) else self.rng.integers(1 << 62))
        self.random.seed(self._run_seed)
        self.game = game
        start = start if isinstance(start, str) else tuple(start)
        self._dynamics = Dynamics(scheduler, start, max_moves, restarts)
        self._dynamics.check(game, days)
        self._day_count, self._rotation = days, rotation
        self._move_limit = self._dynamics.move_limit(len(game.users), len(game.fleet))
        self.users: list[UserAgent] = [
            (Enforcer if user.enforcer else RegularUser)(self, index, user.name, user.priority)
            for index, user in enumerate(game.users)
        ]
        self.status: Status | str = "running"
        self._attempts: list[Attempt] = []
        self._queue: deque[UserAgent] = deque()
        self._begin_attempt()
        self.seating.totals()  # a faulty rule fails here, before Mesa can wrap its message
        self.datacollector = mesa.DataCollector(model_reporters=_REPORTERS)
        self.datacollector.collect(self)

    @property
    def restarts(self) -> int:
        return len(self._attempts) - 1

    @property
    def moves(self) -> int:
        """The best responses of the current attempt."""
        return self._moves

    @property
    def cost(self) -> Amount:
        return self.seating.totals()[0]

    @property
    def charged(self) -> Amount:
        return self.seating.totals()[1]

    def step(self) -> None:
        # One idle step comes last, as Mesa 3.3's batch_run reports the row before the final one.
        self.running = self.status == "running"
        if self.running:
            self._advance()
        self.datacollector.collect(self)

    def finish(self, pause: Callable[[int], bool] | None = None) -> Run:
        """Run to the end without collecting data.

        `pause` hears the number of moves now and then, and returns True to interrupt the run.
        """
        events = 0
        while self.status == "running":
            if pause and not events % 64 and pause(self._moves):
                self._end_day("interrupted")
                break
            self._advance()
            events += 1
        self.running = False
        return Run(
            self.game,
            self._dynamics,
            self._run_seed,
            self._rotation,
            self._attempts,
            self._days,
            self._paid,
            self._watch.cycle,
        )

    def relocate(self, agent: UserAgent, machine: int | None) -> None:
        """Carry out and log what an agent decided."""
        event = Event(self._clock, self._day, agent.index, agent.machine, machine)
        self.seating.move(agent.priority, AWAY if machine is None else machine)
        self._attempts[-1].events.append(event)
        self._moves += event.source is not None and machine is not None

    def _advance(self) -> None:
        if self._queue:
            agent = self._queue.popleft()
            (agent.arrive if agent.machine is None else agent.leave)()
            if not self._queue:
                self._begin_settling()
            return
        move = self._choose()
        if move is None:
            self._verify()
            self._end_day("equilibrium")
        elif self._watch.exhausted():
            self._end_day("move-limit" if self._may_restart() else self._watch.give_up())
        else:
            self._clock += self._scheduler.delay
            self._by_priority[move[0]].step(move[1])
            if stuck := self._watch.record(self._attempts[-1].events[-1]):
                self._end_day(stuck)

    def _choose(self) -> Move | None:
        if self._trusted:
            move = self._scheduler.choose()
        else:
            with blaming(f"scheduler '{self._scheduler.name}'"):
                move = self._scheduler.choose()
            match move:
                case None:
                    pass
                case (Integral() as user, Integral() as machine):
                    move = int(user), int(machine)
                case _:
                    raise self._scheduler_fault(f"chose {move!r}, not (priority, machine index)")
        if move:
            agent = self._by_priority.get(move[0])
            if not agent or agent.machine is None or move[1] not in agent.best_responses():
                raise self._scheduler_fault(f"chose {move}, which is no strict best response")
        return move

    def _verify(self) -> None:
        if deviation := find_deviation(self.seating.game, self.seating.profile()):
            machine = self.game.fleet.names[deviation.machine]
            raise self._scheduler_fault(f"stopped while {deviation.user.name} gains on {machine}")

    def _scheduler_fault(self, fault: str) -> PluginError:
        return PluginError(
            f"scheduler '{self._scheduler.name}', under '{self.game.mechanism.name}', {fault}",
            "A scheduler returns a user and one of her best_responses(), or None if there is none;"
            " a share rule gives the same answer each time it is asked.",
        )

    def _may_restart(self) -> bool:
        moves = sum(len(attempt.events) for attempt in self._attempts)
        return self._day == 1 and self._dynamics.may_restart(self.restarts, moves, self._move_limit)

    def _attendance(self) -> list[bool]:
        return self.game.present_on(self._day, self._run_seed)

    def _begin_attempt(self) -> None:
        self._day, self._clock, self._moves = 1, 0.0, 0
        self._days: list[Day] = []
        self._paid: list[Amount] = [Fraction(0)] * len(self.users)
        # Starts have dice of their own, so that all mechanisms get the same ones from a seed.
        dice = Random(f"start {self._run_seed} {len(self._attempts)}")
        start = starting_profile(self.game, self._dynamics.start, self._attendance(), dice)
        self._attempts.append(Attempt(start))
        self._arrived = tuple(user for user, machine in enumerate(start) if machine is not None)
        self._left: tuple[int, ...] = ()
        self._seat(start)
        self._begin_settling()

    def _seat(self, profile: Sequence[int | None]) -> None:
        self.seating = seat(game_on(self.game, self._rotation, self._day), profile)
        for agent, user in zip(self.users, self.seating.game.users, strict=True):
            agent.priority = user.priority
        self._by_priority = {agent.priority: agent for agent in self.users}

    def _begin_settling(self) -> None:
        name = self._dynamics.scheduler
        self._trusted = name in SCHEDULERS.built_in
        with blaming(f"scheduler '{name}', while being set up,"):
            self._scheduler = SCHEDULERS[name](self.seating, self.random)
            self._watch = Watch(self._scheduler, self._move_limit, self.restarts)

    def _end_day(self, status: Status) -> None:
        if status not in ("equilibrium", "interrupted") and self._may_restart():
            self._attempts[-1].status = status
            self._begin_attempt()
            return
        self._record_day(status)
        if status != "interrupted" and self._day < self._day_count:
            self._begin_day()
            return
        failures: list[Status] = [day.status for day in self._days if day.status != "equilibrium"]
        final = failures[0] if failures and status != "interrupted" else status
        self.status = self._attempts[-1].status = final

    def _record_day(self, status: Status) -> None:
        present = [self._by_priority[user] for user in self.seating.present]
        for agent in present:
            if share := agent.share:
                self._paid[agent.index] += share.amount
        enforcers = sum(isinstance(agent, Enforcer) for agent in present)
        moves = self._moves - sum(day.moves for day in self._days)
        optimum = self.game.fleet.optimum(len(present))
        crowd = (len(present), enforcers, self._arrived, self._left)
        self._days.append(Day(self._day, status, *crowd, moves, *self.seating.totals(), optimum))

    def _begin_day(self) -> None:
        self._day += 1
        if self._rotation:
            self._seat(self.seating.profile())
        changes = [
            agent
            for agent, comes in zip(self.users, self._attendance(), strict=True)
            if comes != (agent.machine is not None)
        ]
        self._left = tuple(agent.index for agent in changes if agent.machine is not None)
        self._arrived = tuple(agent.index for agent in changes if agent.machine is None)
        arrivals = self.random.sample(self._arrived, len(self._arrived))
        self._queue.extend(self.users[user] for user in (*self._left, *arrivals))
        if not self._queue:
            self._begin_settling()
