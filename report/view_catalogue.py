"""The mechanisms and schedulers that are available."""

from typing import Any

from ..mechanisms.registry import MECHANISMS
from ..model.schedulers import SCHEDULERS
from .results import FORMAT
from .text import say, show_table


def catalogue() -> dict[str, Any]:
    return {
        "format": FORMAT,
        "mechanisms": [
            {
                "name": name,
                "summary": _summary(MECHANISMS[name]),
                "conditions": str(MECHANISMS[name].conditions),
                "guarantees": str(MECHANISMS[name].guarantees),
                "parameters": list(MECHANISMS[name].defaults),
            }
            for name in MECHANISMS.names()
        ],
        "schedulers": [
            {"name": name, "summary": _summary(SCHEDULERS[name])} for name in SCHEDULERS.names()
        ],
    }


def show_catalogue(listing: dict[str, Any]) -> None:
    for entry in listing["mechanisms"]:
        say(entry["name"], "bold")
        say(f"  {entry['summary']}")
        say(f"  Conditions: {entry['conditions']}.")
        say(f"  Guarantees: {entry['guarantees']}.")
        if entry["parameters"]:
            say(f"  Parameters: {', '.join(entry['parameters'])}.")
    rows = [[entry["name"], entry["summary"]] for entry in listing["schedulers"]]
    show_table(["scheduler", "who moves next"], rows, left=[0, 1])


def _summary(kind: type) -> str:
    return (kind.__doc__ or "No description.").strip().partition("\n")[0]
