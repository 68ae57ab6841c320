"""Notice that one day's moves will not end by themselves."""

from collections import Counter
from collections.abc import Hashable

from .escape import search_escape
from .schedulers import Scheduler
from .trace.events import Event, Status
from .trace.state_graph import Fingerprint

# Profiles that a search may visit in a small game: during a stall, and before giving up for good.
STALL_BUDGET = 2_000
FINAL_BUDGET = 20_000
# The moves that earn one profile of the search for a scheduler's own trap.
MOVES_FOR_A_PROFILE = 30


class Searches:
    """When and how hard one day's stall is searched for a trap, or for a way out."""

    def __init__(self, users: int, registered: int, machines: int, restarts: int) -> None:
        self.next_after = 100 + 4 * users + 10 * machines
        """So many moves."""
        # Larger games make each profile dearer, and a search less likely to settle anything.
        self._thrift = min(1.0, 40 / (registered + machines))
        self._budget = int(max(200, STALL_BUDGET // (restarts + 1)) * self._thrift)

    def next(self, scheduler: Scheduler, moves: int) -> Status | None:
        self.next_after *= 3
        return _search(scheduler, moves, self._budget)

    def last(self, scheduler: Scheduler, moves: int) -> Status:
        """How a day ends that has used its last move."""
        return _search(scheduler, moves, int(FINAL_BUDGET * self._thrift**2)) or "move-limit"


def _search(scheduler: Scheduler, moves: int, budget: int) -> Status | None:
    seating, may_move = scheduler.seating, type(scheduler).may_move
    takes_routes = type(scheduler).offer_route is not Scheduler.offer_route
    route, trapped = search_escape(seating, budget, for_route=takes_routes)
    if trapped:
        return "trapped"
    if route:
        scheduler.offer_route(route)
    # A scheduler that passes over some users has traps of its own. These are small.
    budget = min(STALL_BUDGET, moves // MOVES_FOR_A_PROFILE)
    if may_move and search_escape(seating, budget, may_move).trapped:
        return "scheduler-trap"
    return None


class Watch:
    """Counts the moves, proves cycles and traps, and hands the scheduler a way out of a stall."""

    def __init__(self, scheduler: Scheduler, move_limit: int, restarts: int) -> None:
        self.moves = 0
        self._path: list[Event] = []
        self.cycle: list[Event] = []
        self._scheduler = scheduler
        self._move_limit = move_limit
        seating = scheduler.seating
        sizes = len(seating.present), len(seating.where), len(seating.hosts)
        self._searches = Searches(*sizes, restarts)
        self._fingerprint = Fingerprint(())
        self._seen: dict[Hashable, int] = {(0, scheduler.memory()): 0}

    def record(self, move: Event) -> Status | None:
        """Note a move. Returns how the run ends, once a cycle or a trap is proved."""
        self.moves += 1
        if self._scheduler.deterministic:
            return "cycle" if self._repeats(move) else None
        if self.moves < self._searches.next_after:
            return None
        return self._searches.next(self._scheduler, self.moves)

    def exhausted(self) -> bool:
        return self.moves >= self._move_limit

    def give_up(self) -> Status:
        return self._searches.last(self._scheduler, self.moves)

    def _repeats(self, move: Event) -> bool:
        self._path.append(move)
        state = (self._fingerprint.apply(move), self._scheduler.memory())
        loop = self._path[self._seen.setdefault(state, self.moves) :]
        # A hash alone proves nothing: the moves in between must cancel out.
        left = Counter((event.user, event.source) for event in loop)
        if loop and left == Counter((event.user, event.target) for event in loop):
            self.cycle = loop
        return bool(self.cycle)
