"""A scenario: a fleet, its users and the settings of a run, checked against each other."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any

from ...game import Fleet, InputError
from ...game.costs import STEP
from ...game.users import Needs
from ...mechanisms.base import Unsuitable
from ...mechanisms.game import Game
from ...mechanisms.inducing import induce
from ...mechanisms.registry import passed_classes, passing
from ...model.dynamics import Dynamics, places_to_rotate
from ..schema import values
from ..schema.fields import plain
from ..schema.history import History
from ..schema.keys import ScenarioFile
from ..schema.machines.entry import MachineEntry
from ..schema.machines.fleet import build_fleet, entry_of
from ..schema.places import Places, Problem, shown
from ..schema.references import enforcer_indices, start_profile
from ..schema.roster import Roster
from ..schema.usage import Usage
from .by_mechanism import by_mechanism, merged
from .changes import change, fixed_by_log
from .needs import needs_of
from .price_lists import list_of, takes_list
from .python_values import classes_in, plain_values
from .reading import read_file, validate
from .room import check_room

DEFAULT_MECHANISM = "enforcer"


@dataclass(frozen=True, repr=False, eq=False)
class Scenario:
    """What `load_scenario` returns."""

    name: str
    fleet: Fleet
    users: tuple[str, ...]
    probabilities: tuple[Fraction, ...] | None
    mechanisms: tuple[str, ...]
    """Empty if the scenario names none."""
    dynamics: Dynamics
    seed: int
    unchecked: bool
    days: int | None
    rotation: int
    """The places that the priority order rotates each day."""
    sweep: Mapping[str, Any]
    teams: tuple[str | None, ...] | None = field(default=None, kw_only=True)
    """Each user's team, if any user has one."""
    history: tuple[tuple[int, ...], ...] | None = field(default=None, kw_only=True)
    """From a log: who came in each period that is replayed, as indices into `users`."""
    periods: tuple[str, ...] | None = field(default=None, kw_only=True)
    """The name of each period of `history`, such as its date."""
    needs: tuple[Needs, ...] | None = field(default=None, kw_only=True)
    """Each user's `size` and `machines`, as indices into the fleet, if any user has either."""
    classes: tuple[type, ...] = field(kw_only=True)
    """The mechanisms and schedulers that were passed as classes."""
    _enforcers: int | tuple[int, ...] | None = field(kw_only=True)
    _keys: ScenarioFile = field(kw_only=True)
    _places: Places = field(kw_only=True)

    def __repr__(self) -> str:
        return f"Scenario({self.name}, {len(self.users)} users, {len(self.fleet)} machines)"

    @cached_property
    def document(self) -> dict[str, Any]:
        """The scenario as plain data that needs no other file and loads as the same game."""
        return plain(self._keys)

    def game(
        self, mechanism: str | type | None = None, parameters: Mapping[Any, Any] | None = None
    ) -> Game:
        """The game under a mechanism: by default the scenario's first, or else `enforcer`."""
        if mechanism is None:
            mechanism = self.mechanisms[0] if self.mechanisms else DEFAULT_MECHANISM
        if parameters:
            return self.changed(mechanism=mechanism)._with_parameters(parameters).game()
        try:
            with passing(self.classes):
                mechanism = values.mechanism(mechanism)
        except Problem as problem:
            raise InputError(problem.cause, problem.mend) from None
        parameters = (self._keys.parameters or {}).get(mechanism)
        if takes_list(self, mechanism):
            parameters = {"prices": list_of(self)}
        try:
            return induce(
                mechanism,
                self.fleet,
                self.users,
                needs=self.needs,
                enforcers=self._enforcers,
                probabilities=self.probabilities,
                history=self.history,
                unchecked=self.unchecked,
                parameters=parameters,
            )
        except Unsuitable as error:
            error.locate(self._where(error))
            raise

    def changed(self, **keys: Any) -> Scenario:
        """This scenario with top-level keys replaced. None removes a key.

        `probability` and the keys of `dynamics` may be given on their own, and a number of
        `users` keeps their common probability. With a log, neither can change. `parameters` are
        flat, for the scenario's mechanisms, or nested by a mechanism's name or class.
        """
        keys = plain_values(keys)
        if (parameters := keys.get("parameters")) is not None:
            others = {key: value for key, value in keys.items() if key != "parameters"}
            return self._changed(others | {"parameters": None})._with_parameters(parameters)
        return self._changed(keys)

    def _changed(self, keys: Mapping[str, Any]) -> Scenario:
        with passing([*self.classes, *classes_in(keys)]):
            return _resolve(*change(self._keys, self._places, keys), earlier=self)

    def _with_parameters(self, given: Mapping[Any, Any]) -> Scenario:
        """Beside the scenario's other parameters."""
        with passing(self.classes):
            nested = by_mechanism(given, self.mechanisms or [DEFAULT_MECHANISM])
        parameters = merged(self._keys.parameters or {}, nested)
        return self._changed(plain_values({"parameters": parameters}))

    @property
    def machine_entries(self) -> tuple[MachineEntry, ...]:
        """The entries of `machines`, from which the fleet was built."""
        return self._keys.machines or ()

    @property
    def learned_loads(self) -> tuple[int, ...] | None:
        """From a log: the total load of each period that gave the priors, if those are known."""
        return self._keys.users.learned_loads if self._keys.users else None

    @property
    def learned_from(self) -> str | None:
        """From a log with `learn`: the name of the first period that gave the priors."""
        history = self._keys.users.history if self._keys.users else None
        return history.learned_from if history else None

    @property
    def judged_on_learned(self) -> bool:
        """Whether a log's priors come from the very periods that are replayed."""
        return bool(self._keys.users and self._keys.users.judged_on_learned)

    @cached_property
    def usage(self) -> Usage | None:
        """From a log by use: its users, who own the players, and their slot-hours."""
        ledger = self._keys.users.ledger if self._keys.users else None
        sizes = [own.size for own in self.needs] if self.needs else None
        return ledger.usage(self.history or (), sizes) if ledger else None

    def load_with(self, users: int) -> int:
        """The sum of all sizes, were there so many users with this mix of jobs."""
        if self.needs is None or self._keys.users is None:
            return users
        return self._keys.users.with_probability(None).resized(users).load_of(range(users))

    def games(self) -> list[Game]:
        """The game under each of its mechanisms, or under the default one."""
        return [self.game(name) for name in self.mechanisms or [None]]

    def to_yaml(self) -> str:
        from ..files.documents.yaml_writer import dump_yaml

        return dump_yaml(self.document)

    def _where(self, error: Unsuitable) -> str:
        if error.key == "machines" and error.machine is not None:
            return self._places.where(
                "machines", entry_of(self._keys.machines or (), error.machine)
            )
        if error.key == "mechanism" and self._keys.mechanisms is not None:
            return self._places.where("mechanisms")
        return self._places.where(error.key)


def load_scenario(source: str | os.PathLike[str] | Mapping[str, Any]) -> Scenario:
    """Read a scenario.

    Args:
        source: The path of a YAML or JSON file, or a mapping of the same form. A mapping may hold
            NumPy values, data frames for `machines` and `users`, and classes in place of names.

    Returns:
        A `Scenario`. Bad input raises `InputError`.

    >>> load_scenario({"machines": [{"count": 2, "cost": "1 + load"}], "users": 6}).fleet.capacity
    16
    """
    if isinstance(source, Mapping):
        document = plain_values(source)
        with passing(classes_in(document)):
            return _resolve(*validate(document, Places("scenario"), Path()))
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"{shown(source)} is not a scenario", "Give a file's path or a mapping.")
    path = Path(source)
    return _resolve(*validate(*read_file(path), path.parent))


def _resolve(keys: ScenarioFile, places: Places, earlier: Scenario | None = None) -> Scenario:
    try:
        scenario = _assemble(keys, places, earlier)
    except Problem as problem:
        raise places.error(problem) from None
    for key, table in places.tables.items():
        if table.notice and not (earlier and earlier._places.tables.get(key) is table):
            file = table.file if table.file.isprintable() else shown(table.file)
            print(f"note: {file}: {table.notice}", file=sys.stderr)
    return scenario


def _assemble(keys: ScenarioFile, places: Places, earlier: Scenario | None) -> Scenario:
    if keys.machines is None:
        mend = "Add a list such as `machines: [{cost: 3, capacity: 4}]`, or a CSV file."
        raise Problem("the scenario has no `machines`", mend, "machines")
    if keys.users is None:
        raise Problem("the scenario has no `users`", "Add a line such as `users: 8`.", "users")
    if earlier is not None and _same_fleet(keys, earlier._keys):
        fleet = earlier.fleet
    else:
        horizon = _horizon(keys)
        fleet = values.at("machines", lambda given: build_fleet(given, horizon), keys.machines)
    history = _replayed(keys, keys.users.history) if keys.users.history else None
    users = keys.users.names
    needs = values.at("users", lambda roster: _needs(roster, keys, fleet), keys.users)
    values.at("users", lambda roster: check_room(roster, needs, history, fleet), keys.users)
    days = len(history.periods) if history else keys.days
    return Scenario(
        name=places.file,
        fleet=fleet,
        users=users,
        probabilities=keys.users.probabilities,
        mechanisms=_mechanisms(keys),
        dynamics=_dynamics(keys, users, needs, fleet),
        seed=keys.seed or 0,
        unchecked=bool(keys.unchecked),
        days=days,
        rotation=_rotation(keys, len(users), days),
        sweep=keys.sweep or {},
        teams=keys.users.teams,
        history=history.came if history else None,
        periods=history.periods if history else None,
        needs=needs,
        classes=passed_classes(),
        _enforcers=_enforcers(keys, users),
        _keys=keys,
        _places=places,
    )


def _needs(roster: Roster, keys: ScenarioFile, fleet: Fleet) -> tuple[Needs, ...] | None:
    if roster.jobs is None:
        return None
    by_use = roster.ledger is not None
    return needs_of(roster.jobs, roster.names, fleet, keys.machines or (), by_use)


def _replayed(keys: ScenarioFile, history: History) -> History:
    """The periods that `days` asks for."""
    for axis in ("users", "probability"):
        if axis in (keys.sweep or {}):
            raise fixed_by_log(axis, "sweep", axis)
    if keys.days is not None and keys.days > len(history.periods):
        cause = f"{keys.days} days are asked for, but the log replays {len(history.periods)}"
        raise Problem(cause, "Ask for fewer, or remove `days`.", "days")
    return History(history.periods[: keys.days], history.came[: keys.days])


def _horizon(keys: ScenarioFile) -> int:
    load = keys.users.load_of(range(keys.users.count)) if keys.users else 0
    return keys.horizon or max(STEP, load + -load % STEP)


def _same_fleet(keys: ScenarioFile, earlier: ScenarioFile) -> bool:
    if keys.machines != earlier.machines:
        return False
    return _horizon(keys) == _horizon(earlier) or all(m.own_capacity for m in keys.machines or ())


def _mechanisms(keys: ScenarioFile) -> tuple[str, ...]:
    if keys.mechanism is not None and keys.mechanisms is not None:
        cause = "both `mechanism` and `mechanisms` are given"
        raise Problem(cause, "Keep one of them.", "mechanisms")
    names = keys.mechanism or keys.mechanisms or ()
    return (names,) if isinstance(names, str) else names


def _enforcers(keys: ScenarioFile, users: tuple[str, ...]) -> int | tuple[int, ...] | None:
    if isinstance(keys.enforcers, tuple):
        return values.at("enforcers", lambda names: enforcer_indices(names, users), keys.enforcers)
    return keys.enforcers


def _dynamics(
    keys: ScenarioFile, users: tuple[str, ...], needs: tuple[Needs, ...] | None, fleet: Fleet
) -> Dynamics:
    settings = {key: value for key, value in keys.dynamics or () if value is not None}
    if not isinstance(start := settings.get("start", ""), str):
        try:
            settings["start"] = start_profile(start, users, needs, fleet, bool(keys.unchecked))
        except Problem as problem:
            raise problem.under("dynamics", "start") from None
    return Dynamics(**settings)


def _rotation(keys: ScenarioFile, users: int, days: int | None) -> int:
    if not keys.rotation:
        return 0
    if days is None:
        raise Problem("`rotation` needs `days`", "Add a line such as `days: 30`.", "rotation")
    return places_to_rotate(keys.rotation, users, days)
