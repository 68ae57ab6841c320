"""`mechanisms`: which mechanisms and schedulers there are."""

from __future__ import annotations

from typing import Any

from ..mechanisms import Mechanism
from ..mechanisms.inducing import knows_sizes
from ..mechanisms.registry import MECHANISMS, passing
from ..model.schedulers import SCHEDULERS
from ..report.terminal.catalogue import show_catalogue
from ..storage.folder import Label
from ..storage.json_format import FORMAT
from .arguments import Plugins, load_plugins
from .result import Result, scalars


def list_mechanisms(*, plugins: Plugins = None) -> CatalogueResult:
    """List the mechanisms and schedulers: the command `mechanisms`.

    Args:
        plugins: Files or classes that define more of them.

    Returns:
        A result whose frame has a row for each mechanism, with its conditions and guarantees.

    >>> list_mechanisms().to_frame().name[0]
    'enforcer'
    """
    with passing(load_plugins(plugins)):
        return CatalogueResult(_catalogue())


class CatalogueResult(Result):
    """The mechanisms and the schedulers."""

    def __init__(self, listing: dict[str, Any]) -> None:
        super().__init__(Label("mechanisms", None, {}))
        self._listing = listing

    def show(self, everything: bool = False) -> None:
        show_catalogue(self._listing)

    def _document(self) -> dict[str, Any]:
        return self._listing

    def _summary(self) -> list[str]:
        return [
            f"{kind}: {', '.join(entry['name'] for entry in self._listing[kind])}"
            for kind in ("mechanisms", "schedulers")
        ]

    def _rows(self) -> list[dict[str, Any]]:
        return list(map(scalars, self._listing["mechanisms"]))


def _catalogue() -> dict[str, Any]:
    return {
        "format": FORMAT,
        "mechanisms": [
            {
                "name": name,
                "summary": _first_line(MECHANISMS[name]),
                "conditions": str(MECHANISMS[name].conditions),
                "guarantees": str(MECHANISMS[name].guarantees),
                **_jobs_taken(MECHANISMS[name]),
                "parameters": list(MECHANISMS[name].defaults),
            }
            for name in MECHANISMS.names()
        ],
        "schedulers": [
            {"name": name, "summary": _first_line(SCHEDULERS[name])} for name in SCHEDULERS.names()
        ],
    }


def _jobs_taken(kind: type[Mechanism]) -> dict[str, bool]:
    lists = not kind.needs_alike_users
    return {"sizes": lists and knows_sizes(kind), "lists": lists}


def _first_line(kind: type) -> str:
    return (kind.__doc__ or "No description.").strip().partition("\n")[0]
