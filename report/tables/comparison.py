"""A comparison as one table, and as CSV, Markdown and LaTeX."""

import html
import re
from collections.abc import Callable, Sequence
from typing import Any

from ...analysis.equilibria.solution import Solution
from ...experiments.comparison import MEASURES, Comparison, Standing
from ...experiments.estimates import Estimate
from ...storage.csv_cells import records_csv
from ..words.numbers import amount_text, bounds_text, counted

_LATEX = {"_": r"\_", "%": r"\%", "±": r"$\pm$", "∞": r"$\infty$", "–": "--", "*": "$^*$"}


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
    spans = {s.mechanism: span for s in comparison.standings if (span := s.solution.prices[0])}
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
        return bounds_text(standing.solution.prices[side], standing.solution.exact, 4)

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


def table_legend(comparison: Comparison) -> str:
    star = "* Lowest price of anarchy. " if _winners(comparison) else ""
    runs = counted(comparison.runs, "run")
    return f"{star}{runs} each, no restarts; means are of those that converged; 95% intervals."


def table_files(comparison: Comparison, results: Sequence[dict[str, Any]]) -> dict[str, str]:
    rows = table_rows(comparison)
    return {
        "compare.csv": records_csv(flat_rows(results)),
        "compare.md": _markdown(rows, table_legend(comparison)),
        "compare.tex": _latex(rows, table_legend(comparison)),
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


def flat_rows(results: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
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
    return rows


def html_table(comparison: Comparison) -> str:
    def row(tag: str, cells: list[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{html.escape(text)}</{tag}>' for text in cells)}</tr>"

    header, *body = table_rows(comparison)
    rows = row("th", header) + "".join(row("td", cells) for cells in body)
    return f"<table>{rows}</table><p>{html.escape(table_legend(comparison))}</p>"
