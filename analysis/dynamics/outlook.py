"""What `random` and `urgent` do in a small game, from their Markov chains, in floating point."""

from __future__ import annotations

import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from random import Random
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsFloat, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...game.integers import Integers
from ...game.share import price_of, ratio
from ...mechanisms import Game
from ...model.dynamics import Start
from ...model.starts import starting_profile
from .response_graph import ResponseGraph

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Floats: TypeAlias = NDArray[np.float64]

DIGITS = 8
DIRECT_UP_TO = 1_500
RESIDUAL = 1e-11


class Prospect(NamedTuple):
    settles: float
    """The probability of ever reaching an equilibrium. 0 and 1 are decided on the graph."""
    moves: float | None
    """The expected number, if it is sure to settle."""


class Outlook(NamedTuple):
    random: Prospect
    urgent: Prospect
    price_of_sinking: float
    """The mean charge in the worst sink, with the mover drawn evenly, over the optimum."""


def outlook_of(game: Game, responses: ResponseGraph, start: Start) -> Outlook:
    """For one attempt with no move limit, from the law of that start."""
    place = {node: index for index, node in enumerate(responses.graph)}
    edges = [(place[a], place[b], user) for a, b, user in responses.graph.edges(data="user")]
    source, target, mover = np.array(edges, np.int64).reshape(-1, 3).T
    amounts = np.array([price_of(share)[0] for share in responses.shares])[responses.paid]
    paid, size = amounts[source, mover], len(place)
    # Those who pay ∞ go first; then those who pay a real amount, by it; then the rest.
    urgency = np.where(np.isinf(paid), 2, paid > 0)
    highest = np.zeros(size, np.int64)
    np.maximum.at(highest, source, urgency)
    rates = np.where(urgency == 1, paid, 1.0) * (urgency == highest[source])
    even, urgent = (_chain(source, target, mover, own, size) for own in (np.ones(len(paid)), rates))
    law = np.zeros(size)
    for profile, chance in _starts(game, start, responses):
        law[place[profile]] = chance
    charged = amounts.sum(axis=1)
    sinks = ([place[node] for node in sorted(sink)] for sink in responses.sinks)
    worst = max(_mean_in_sink(even, sink, charged) for sink in sinks)
    sinking = ratio(worst, game.fleet.optimum(len(game.users)))
    return Outlook(_prospect(even, law), _prospect(urgent, law), _rounded(sinking))


def _chain(
    source: Integers, target: Integers, mover: Integers, rates: Floats, size: int
) -> csr_array:
    """A mover is drawn by her rate, and takes each of her best responses as likely."""
    from scipy.sparse import csr_array

    _, turn, ties = np.unique(
        source * (mover.max(initial=0) + 1) + mover, return_inverse=True, return_counts=True
    )
    weights = rates / ties[turn]
    taken = weights > 0
    chances = weights[taken] / np.bincount(source, weights, size)[source[taken]]
    return csr_array((chances, (source[taken], target[taken])), shape=(size, size))


def _starts(game: Game, start: Start, responses: ResponseGraph) -> Iterator[tuple[Any, float]]:
    users, fleet = len(game.users), game.fleet
    if start != "random":
        yield starting_profile(game, start, [True] * users, Random(0)), 1.0
        return
    # Each job picks evenly among the machines with room, and the seats are then shuffled.
    law: dict[tuple[int, ...], float] = {(): 1.0}
    for _ in range(users):
        before, law = law, defaultdict(float)
        for seats, chance in before.items():
            roomy = [m.index for m in fleet if seats.count(m.index) < m.capacity]
            for machine in roomy:
                law[tuple(sorted((*seats, machine)))] += chance / len(roomy)
    orders = Counter(tuple(sorted(profile)) for profile in responses.graph)
    for profile in responses.graph:
        seats = tuple(sorted(profile))
        yield profile, law.get(seats, 0.0) / orders[seats]


def _prospect(chain: csr_array, law: Floats) -> Prospect:
    at_rest = np.diff(chain.indptr) == 0
    reached, hopeful = _closure(chain.T, law > 0), _closure(chain, at_rest)
    if not (reached & hopeful).any():
        return Prospect(0.0, None)
    moving = np.flatnonzero(reached & hopeful & ~at_rest)
    onward = chain[moving]
    if not (reached & ~hopeful).any():
        return Prospect(
            1.0, _rounded(law[moving] @ _summed(onward[:, moving], np.ones(len(moving))))
        )
    chances = _summed(onward[:, moving], onward @ at_rest.astype(float))
    settles = _rounded(law[moving] @ chances + law[at_rest].sum())
    return Prospect(min(max(settles, sys.float_info.min), 1 - 10.0**-DIGITS), None)


def _closure(step: Any, members: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """These states, and all that have a path of such steps to one of them."""
    while (grown := members | (step @ members.astype(float) > 0)).sum() > members.sum():
        members = grown
    return members


def _mean_in_sink(chain: csr_array, sink: list[int], charged: Floats) -> float:
    """Under the stationary law: what a round trip from one profile charges, over its length."""
    home, *others = sink
    if not others or np.isinf(charged[sink]).any():
        return float(charged[sink].max())
    inside = chain[others][:, others]
    visits = _summed(inside.T, chain[[home]][:, others].toarray()[0])
    return float((charged[home] + visits @ charged[others]) / (1 + visits.sum()))


def _summed(step: Any, amounts: Floats) -> Floats:
    """x = amounts + step · x. A large system is solved by iteration, if that leaves no residual."""
    from scipy.sparse import identity
    from scipy.sparse.linalg import lgmres, spsolve

    system, found = (identity(len(amounts)) - step).tocsc(), np.zeros(len(amounts))
    for _ in range(5 if len(amounts) > DIRECT_UP_TO else 0):
        found += lgmres(system, amounts - system @ found, atol=0, maxiter=200)[0]
        if (
            np.abs(amounts - system @ found).max()
            <= RESIDUAL * np.abs(amounts).max() + 1e-15 * np.abs(found).max()
        ):
            return found
    return np.array(spsolve(system, amounts), ndmin=1) if len(amounts) else found


def _rounded(value: SupportsFloat) -> float:
    """The last digits differ between versions of SciPy."""
    return float(f"{float(value):.{DIGITS}g}")
