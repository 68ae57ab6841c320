"""The page of a solution: the worst equilibrium beside the optimum."""

from collections.abc import Sequence
from typing import Any

from ...model.seating import seat
from ...storage.reading.solutions import Solutions
from ..charts.waste import Seated, Waste
from ..words.solution_verdict import TERMS
from .rendering import render
from .seats import Seats


def solution_page(solutions: Solutions, wastes: Sequence[Waste]) -> str:
    sections = list(map(_section, wastes))
    data = {"fleets": [section["fleet"] for section in sections]}
    return render("solution", wastes[0].verdict, solutions, data, sections=sections, terms=TERMS)


def _section(waste: Waste) -> dict[str, Any]:
    """One mechanism's pictures share a scale. The optimum is the last frame."""
    game, shown = waste.game, [*waste.equilibria, waste.optimum]
    seats = Seats(game, max(max(game.loads(own.profile)) for own in shown))

    def frame(seated: Seated) -> dict[str, Any]:
        seating = seat(game, seated.profile)
        own: dict[str, Any] = {"changes": seats.changes(seating, range(len(game.fleet)))}
        own["costs"] = seats.columns.costs(seating.loads)
        if seats.detailed and seated.reasons:
            own["offers"] = seats.offers(seating, range(len(game.users)))
            own["focus"] = seats.index[seated.reasons[0].users[0].name]
        return own

    frames = list(map(frame, shown))
    return {
        "waste": waste,
        "notes": seats.notes(),
        "fleet": seats.data(None) | {"plans": [], "frames": frames},
    }
