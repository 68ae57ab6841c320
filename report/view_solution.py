"""Exact answers in the terminal."""

import math
from fractions import Fraction

from ..analysis import ExpectedSolution, Solution
from ..analysis.response_graph import ResponseGraph
from ..analysis.solution import Bounds
from ..game.share import Amount
from .text import amount_text, counted, say
from .view_game import show_game
from .view_run import show_seats, totals_text


def bounds_text(bounds: Bounds | None, exact: bool, digits: int = 5) -> str:
    """One number if it is exact, else a range that is rounded outward.

    >>> bounds_text((Fraction(2, 3), Fraction(4, 3)), exact=False, digits=3)
    '0.66 to 1.34'
    """
    if bounds is None:
        return "none"
    if exact:
        return amount_text(bounds[0], digits)
    scale = 10 ** (digits - 1)

    def rounded(bound: Amount, toward: int) -> str:
        if bound == math.inf:
            return "∞"
        return amount_text(Fraction(toward * math.ceil(toward * bound * scale), scale), 15)

    return f"{rounded(bounds[0], -1)} to {rounded(bounds[1], 1)}"


def show_solution(
    solution: Solution | ExpectedSolution, graph: ResponseGraph | None, everything: bool
) -> None:
    show_game(solution.game)
    if isinstance(solution, Solution):
        _show_certain(solution, everything)
    else:
        _show_expected(solution)
    if solution.note:
        say(f"Not exact: {solution.note}.")
    if graph:
        basins = sorted(graph.basins.values())
        reach = f"; an equilibrium is in reach of {basins[0]:,} to {basins[-1]:,}" if basins else ""
        say(
            f"Best-response graph: {counted(len(graph.graph), 'profile')}, "
            f"{len(graph.on_cycle):,} on a cycle, {len(graph.trapped):,} trapped{reach}."
        )


def _label(solution: Solution | ExpectedSolution) -> str:
    return f"{'exact' if solution.exact else 'bounds'}, method {solution.method}"


def _show_certain(solution: Solution, everything: bool) -> None:
    if solution.stable is False:
        say(f"This game has no pure equilibrium ({_label(solution)}).", "bold yellow")
        return
    poa, pos = (bounds_text(b, solution.exact) for b in (solution.poa_bounds, solution.pos_bounds))
    say(f"Price of anarchy {poa}, of stability {pos} ({_label(solution)}).", "bold green")
    if solution.equilibria is not None:
        say(f"The game has {counted(solution.equilibria, 'pure equilibrium', 'pure equilibria')}.")
    if solution.worst is None or solution.best is None:
        say("No equilibrium was found, so the bounds hold only if there is one.")
        return
    found = "" if solution.exact else " found"
    for title, witness in (("Best", solution.best), ("Worst", solution.worst)):
        totals = totals_text(witness.cost, witness.charged, solution.optimum)
        say(f"{title} equilibrium{found}, verified: {totals}")
        if everything or title == "Worst":
            show_seats(solution.game, witness.profile, everything)


def _show_expected(solution: ExpectedSolution) -> None:
    if solution.stable is False:
        chance = amount_text(solution.no_equilibrium_probability, 4)
        chance = chance if solution.exact else f"at least {chance}"
        say(
            f"A day has no pure equilibrium with probability {chance}, "
            f"so there is no expected price of anarchy ({_label(solution)}).",
            "bold yellow",
        )
        return
    poa, pos, plan = (
        bounds_text(bounds, solution.exact, 7)
        for bounds in (
            solution.expected_poa_bounds,
            solution.expected_pos_bounds,
            solution.plan_ratio_bounds,
        )
    )
    say(f"Expected price of anarchy {poa}, of stability {pos} ({_label(solution)}).", "bold green")
    say(f"Expected worst charge over Delayed-OPT's cost, instead of the optimum: {plan}.")
    if solution.paper_bound is not None:
        say(f"With its own enforcers, the paper's bound on that is {solution.paper_bound:.4g}.")
    if not solution.exact:
        chance = amount_text(solution.unsolved_probability, 3)
        proviso = "" if solution.stable else ", and may have no equilibrium"
        say(f"The unsolved days have probability {chance}{proviso}.")
