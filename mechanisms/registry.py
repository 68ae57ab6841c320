"""Mechanisms by name. Schedulers use a registry of the same kind."""

from collections.abc import Iterable
from importlib import metadata
from types import ModuleType
from typing import Any, Generic, TypeVar

from ..game.errors import InputError, suggest
from .base import Mechanism
from .enforcer import FourStepProtocol
from .enforcer_capacitated import CapacitatedProtocol
from .enforcer_stochastic import StochasticProtocol
from .equal import EqualShare
from .incremental import Incremental
from .leader import Leader

ENTRY_POINT_GROUP = "costshare.plugins"
PLUGIN_MODULE = "costshare_plugin_"
"""How the module name of a plug-in's file begins."""

Base = TypeVar("Base")


class PluginError(InputError):
    """A plug-in's code failed or broke its contract."""


class Registry(Generic[Base]):
    """The built-in subclasses of one base, and those that plug-ins add."""

    def __init__(self, noun: str, base: type[Base], built_in: Iterable[type[Base]]) -> None:
        self._noun = noun
        self._base = base
        self._classes: dict[str, type[Base]] = {vars(kind)["name"]: kind for kind in built_in}
        self.built_in = tuple(self._classes)
        self._entry_points_read = False

    def names(self) -> list[str]:
        self._read_entry_points()
        return list(self._classes)

    def __getitem__(self, name: str) -> type[Base]:
        if name not in self._classes and name not in self.names():
            mend = (
                f"{suggest(name, self._classes)} A plug-in's {self._noun} needs --plugin FILE.py."
            )
            raise InputError(f"there is no {self._noun} '{name}'", mend)
        return self._classes[name]

    def add(self, kind: type[Base]) -> None:
        name = vars(kind).get("name")
        # The name becomes a folder of the results, and is matched whatever its letter case.
        if not _is_plain(name):
            raise PluginError(
                f"{self._noun} class {kind.__name__} has the name {name!r}",
                'Use lower-case letters, digits, - and _, as in name = "my-rule".',
            )
        if name in self.built_in:
            raise PluginError(f"the name '{name}' belongs to a built-in {self._noun}", "Rename it.")
        self._classes[str(name)] = kind

    def add_from(self, source: Any) -> int:
        """Add a class, or the named subclasses that a module holds. Returns how many."""
        members = vars(source).values() if isinstance(source, ModuleType) else [source]
        found = [
            member
            for member in members
            if isinstance(member, type)
            and issubclass(member, self._base)
            and "name" in vars(member)
            and not member.__module__.startswith("costshare.")
        ]
        for kind in found:
            self.add(kind)
        return len(found)

    def _read_entry_points(self) -> None:
        if self._entry_points_read:
            return
        self._entry_points_read = True
        for entry in metadata.entry_points(group=ENTRY_POINT_GROUP):
            try:
                loaded = entry.load()
            except Exception as error:
                raise PluginError(
                    f"the installed plug-in '{entry.name}' does not load: {error!r}",
                    "Mend or uninstall its package.",
                ) from error
            self.add_from(loaded)


def _is_plain(name: object) -> bool:
    allowed = set("abcdefghijklmnopqrstuvwxyz0123456789-_")
    return isinstance(name, str) and 0 < len(name) <= 64 and set(name) <= allowed


MECHANISMS = Registry(
    "mechanism",
    Mechanism,
    [FourStepProtocol, CapacitatedProtocol, StochasticProtocol, EqualShare, Incremental, Leader],
)
