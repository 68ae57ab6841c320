"""A move in the mechanism's own words."""

from ...model.trace.replayer import Replayer
from .numbers import amount_text


def explanation(head: Replayer) -> str:
    """The last event in a sentence. Only she moved, so her old machine offers her old share."""
    if (event := head.event) is None:
        return "The start."
    user, machines = head.seating.game.users[event.user].name, head.seating.game.fleet.names

    def place(machine: int | None, verb: str) -> str:
        if machine is None:
            return ""
        share, case = head.price(event.user, machine)
        return f"{machines[machine]}, where she {verb} {amount_text(share)} as {case}"

    old, new = place(event.source, "paid"), place(event.target, "pays")
    if old and new:
        return f"{user} left {old}, for {new}."
    return f"{user} arrived on {new}." if new else f"{user} left the game from {old}."
