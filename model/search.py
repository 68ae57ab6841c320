"""A bounded search over legal moves: it finds a way out of a stall, or proves that none exists."""

import heapq
from typing import NamedTuple, TypeAlias

from .schedulers.base import Move
from .seating import Seating

_State: TypeAlias = tuple[int, ...]


class Escape(NamedTuple):
    route: list[Move] | None
    """Strict best responses that end in an equilibrium, if some were found."""
    trapped: bool
    """True only if every reachable profile was visited and none is an equilibrium."""


def search_escape(seating: Seating, budget: int) -> Escape:
    """Visit up to `budget` profiles, the calmest first, and restore the seating."""
    origin = tuple(seating.where)
    reached_by: dict[_State, tuple[_State, Move] | None] = {origin: None}
    frontier = [(0, 0, origin)]
    try:
        for _ in range(budget):
            if not frontier or len(reached_by) > 20 * budget:
                break
            _, _, state = heapq.heappop(frontier)
            _jump(seating, state)
            unhappy = seating.unhappy()
            if not unhappy:
                return Escape(_route(reached_by, state), trapped=False)
            for user in unhappy:
                for machine in seating.cheapest(user):
                    following = (*state[:user], machine, *state[user + 1 :])
                    if following not in reached_by:
                        reached_by[following] = (state, (user, machine))
                        heapq.heappush(frontier, (len(unhappy), len(reached_by), following))
        return Escape(None, trapped=not frontier)
    finally:
        _jump(seating, origin)


def _jump(seating: Seating, state: _State) -> None:
    for user, machine in enumerate(state):
        if seating.where[user] != machine:
            seating.move(user, machine)


def _route(reached_by: dict[_State, tuple[_State, Move] | None], state: _State) -> list[Move]:
    route = []
    while link := reached_by[state]:
        state, move = link
        route.append(move)
    return route[::-1]
