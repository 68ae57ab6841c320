"""The mechanisms and schedulers that are available."""

from typing import Any

from .console import say, show_table


def show_catalogue(listing: dict[str, Any]) -> None:
    for entry in listing["mechanisms"]:
        say(entry["name"], "bold")
        say(f"  {entry['summary']}")
        jobs = "jobs of size 1" + " that may use every machine" * (not entry["lists"])
        conditions = [entry["conditions"]] * (entry["conditions"] != "none")
        conditions += [jobs] * (not entry["sizes"])
        say(f"  Conditions: {'; '.join(conditions) or 'none'}.")
        say(f"  Guarantees: {entry['guarantees']}.")
        if entry["parameters"]:
            say(f"  Parameters: {', '.join(entry['parameters'])}.")
    rows = [[entry["name"], entry["summary"]] for entry in listing["schedulers"]]
    show_table(["scheduler", "who moves next"], rows, left=[0, 1])
