"""A comparison as one table: for the terminal, Markdown, LaTeX and CSV."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from ..analysis import Solution
from ..analysis.solution import Bounds
from ..experiments import Comparison, Estimate, Standing
from ..experiments.comparison import MEASURES
from .cells import csv_text
from .text import amount_text, bounds_text, column_widths, console, counted, say, show_table

_LATEX = {"_": r"\_", "%": r"\%", "±": r"$\pm$", "∞": r"$\infty$", "–": "--", "*": "$^*$"}


def _prices(standing: Standing) -> tuple[Bounds | None, Bounds | None]:
    solution = standing.solution
    if isinstance(solution, Solution):
        return solution.poa_bounds, solution.pos_bounds
    return solution.expected_poa_bounds, solution.expected_pos_bounds


def _mean(estimate: Estimate | None) -> str:
    if estimate is None:
        return "–"
    if estimate.high is None:
        return amount_text(estimate.mean, 4)
    return f"{amount_text(estimate.mean, 4)} ±{amount_text(estimate.high - estimate.mean, 2)}"


def _part(estimate: Estimate) -> str:
    if estimate.low is None or estimate.high is None:
        return f"{estimate.mean:.0%}"
    return f"{estimate.mean:.0%} ({100 * estimate.low:.0f}–{100 * estimate.high:.0f})"


def _winners(comparison: Comparison) -> list[str]:
    """The mechanisms whose PoA is proved lowest."""
    spans = {s.mechanism: span for s in comparison.standings if (span := _prices(s)[0])}
    return [
        name
        for name, (_, high) in spans.items()
        if len(spans) > 1 and all(high <= low for other, (low, _) in spans.items() if other != name)
    ]


def _exactness(standing: Standing) -> str:
    solution = standing.solution
    if solution.stable is not False:
        return "exact" if solution.exact else "bound"
    if isinstance(solution, Solution):
        return "no equilibrium"
    return f"no equilibrium on {amount_text(100 * solution.no_equilibrium_probability, 3)}% of days"


def table_rows(comparison: Comparison) -> list[list[str]]:
    """The header first. A mechanism is a column, which keeps the table narrow."""
    expected = "" if isinstance(comparison.standings[0].solution, Solution) else "expected "
    winners = _winners(comparison)

    def price(standing: Standing, side: int) -> str:
        return bounds_text(_prices(standing)[side], standing.solution.exact, 4)

    rows: list[tuple[str, Callable[[Standing], str]]] = [
        ("", lambda s: s.mechanism),
        (f"{expected}PoA", lambda s: "*" * (s.mechanism in winners) + price(s, 0)),
        (f"{expected}PoS", lambda s: price(s, 1)),
        ("these are", _exactness),
        ("cost / optimum", lambda s: _mean(s.cost_ratio)),
        ("total charged", lambda s: _mean(s.charged)),
        ("charged / cost", lambda s: _mean(s.overcharge)),
        ("largest share", lambda s: _mean(s.largest_share)),
        ("moves", lambda s: _mean(s.moves)),
        (f"converged, {comparison.scheduler}", lambda s: _part(s.converged)),
        ("converged, random", lambda s: _part(s.converged_random)),
    ]
    return [[title, *map(cell, comparison.standings)] for title, cell in rows]


def _legend(comparison: Comparison) -> str:
    star = "* Lowest price of anarchy. " if _winners(comparison) else ""
    runs = counted(comparison.runs, "run")
    return f"{star}{runs} each, no restarts; means are of those that converged; 95% intervals."


def show_comparison(comparison: Comparison) -> None:
    games = [standing.solution.game for standing in comparison.standings]
    size = f"{counted(len(games[0].users), 'user')} on {counted(len(games[0].fleet), 'machine')}"
    say(f"{size}, with the same seeds and starts for every mechanism", "bold")
    rows = table_rows(comparison)
    for columns in _fitting(column_widths(rows), console().width):
        header, *body = ([row[column] for column in columns] for row in rows)
        show_table(header, body, left=[0])
    say(_legend(comparison))
    if rounding := [g.mechanism for g in games if g.mechanism.planning_fleet is not g.fleet]:
        factor = amount_text(rounding[0].rounding_factor, 4)
        say(f"The enforcer mechanisms round costs up to 4-step, by a factor of at most {factor}.")
    for name, reason in comparison.left_out.items():
        say(f"Left out {name}: {reason}.")


def _fitting(widths: Sequence[int], screen: int) -> list[list[int]]:
    """The columns in as many tables as the screen needs, each with the first column."""
    tables = [[0]]
    for column in range(1, len(widths)):
        if tables[-1] != [0] and sum(widths[c] + 2 for c in (*tables[-1], column)) - 2 > screen:
            tables.append([0])
        tables[-1].append(column)
    return tables


def table_files(comparison: Comparison, results: Sequence[dict[str, Any]]) -> dict[str, str]:
    rows = table_rows(comparison)
    return {
        "compare.csv": _csv(results),
        "compare.md": _markdown(rows, _legend(comparison)),
        "compare.tex": _latex(rows, _legend(comparison)),
    }


def _markdown(rows: list[list[str]], legend: str) -> str:
    rule = [":--"] + ["--:"] * (len(rows[0]) - 1)
    lines = [f"| {' | '.join(row)} |" for row in (rows[0], rule, *rows[1:])]
    return re.sub(r"([*_])", r"\\\1", "\n".join([*lines, "", legend, ""]))


def _latex(rows: list[list[str]], legend: str) -> str:
    header, *body = (" & ".join(row).translate(str.maketrans(_LATEX)) + r" \\" for row in rows)
    opening = rf"\begin{{tabular}}{{l{'r' * (len(rows[0]) - 1)}}}"
    lines = [f"% {legend}", opening, r"\hline", header, r"\hline", *body, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])


def _csv(results: Sequence[dict[str, Any]]) -> str:
    """One row for each mechanism, with numbers in full."""
    prefix = "expected_" if "expected_poa" in results[0] else ""
    rows = []
    for result in results:
        row = {key: result[key] for key in ("mechanism", "stable", "exact", "method", "optimum")}
        for key in (f"{prefix}poa", f"{prefix}pos"):
            low, high = result[f"{key}_bounds"] or (None, None)
            row |= {key: result[key], f"{key}_low": low, f"{key}_high": high}
        for key in (*MEASURES, "converged", "converged_random"):
            mean, low, high = result[key].values() if result[key] else (None, None, None)
            row |= {key: mean, f"{key}_low": low, f"{key}_high": high}
        if prefix:
            row["no_equilibrium_probability"] = result["no_equilibrium_probability"]
        rows.append(row)
    return csv_text(list(rows[0]), [list(row.values()) for row in rows])
