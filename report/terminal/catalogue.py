"""The mechanisms and schedulers that are available."""

from typing import Any

from .console import say, show_table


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
