"""A comparison as one table, and as CSV, Markdown and LaTeX."""

import html
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from ...analysis.equilibria.expected_solution import ExpectedSolution
from ...analysis.equilibria.solution import Solution
from ...experiments.comparison import Comparison
from ...experiments.estimates import Estimate
from ...experiments.measures import MEASURES, RATES
from ...experiments.standing import ALWAYS, NO_EQUILIBRIUM, UNSTEERED, Standing
from ...model.trace.long_run import LongRun
from ...storage.csv_cells import records_csv
from ..words.numbers import amount_text, bounds_text, counted, percent_text

_LATEX = {
    "_": r"\_",
    "%": r"\%",
    "±": r"$\pm$",
    "∞": r"$\infty$",
    "–": "--",
    "*": "$^*$",
    "<": "$<$",
    ">": "$>$",
}
NEVER_LOOKS = "never looks at who its users are, so it was solved as a seat rule."


def _mean(estimate: Estimate | None) -> str:
    if estimate is None:
        return "–"
    if estimate.high is None:
        return amount_text(estimate.mean, 4)
    return f"{amount_text(estimate.mean, 4)} ±{amount_text(estimate.high - estimate.mean, 2)}"


def _part(estimate: Estimate) -> str:
    if estimate.low is None or estimate.high is None or estimate.low == estimate.high:
        return f"{estimate.mean:.0%}"
    return f"{estimate.mean:.0%} ({100 * estimate.low:.0f}–{100 * estimate.high:.0f})"


def _solution(standing: Standing, replayed: bool) -> Solution | ExpectedSolution:
    return (replayed and getattr(standing.solution, "replayed", None)) or standing.solution


def _long_run_mean(mean: float | None) -> str:
    return "–" if mean is None else amount_text(mean, 4)


def _winners(comparison: Comparison, replayed: bool = False) -> list[str]:
    """The mechanisms whose PoA is proved lowest."""
    spans = {
        standing.mechanism: span
        for standing in comparison.standings
        if (span := _solution(standing, replayed).prices[0])
    }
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

    def price(standing: Standing, side: int, replayed: bool = False) -> str:
        found = _solution(standing, replayed)
        wins = not side and standing.mechanism in _winners(comparison, replayed)
        return "*" * wins + bounds_text(found.prices[side], found.exact, 4)

    rows: list[tuple[str, Callable[[Standing], str]]] = [
        ("", lambda s: s.mechanism),
        (f"{expected}PoA", lambda s: price(s, 0)),
        (f"{expected}PoS", lambda s: price(s, 1)),
        ("these are", _exactness),
        ("cost / optimum", lambda s: _mean(s.cost_ratio)),
        ("total charged", lambda s: _mean(s.charged)),
        ("charged / cost", lambda s: _mean(s.overcharge)),
        ("largest share", lambda s: _mean(s.largest_share)),
        ("moves", lambda s: _mean(s.moves)),
        (f"converged, {comparison.scheduler}", lambda s: _part(s.converged)),
    ]
    rows += [
        (f"converged, {name}", lambda s, name=name: _part(getattr(s, f"converged_{name}")))
        for name in UNSTEERED
        if name != comparison.scheduler
    ]
    if comparison.standings[0].solution.game.history:
        rows[1:1] = [
            ("replayed PoA", lambda s: price(s, 0, replayed=True)),
            ("replayed PoS", lambda s: price(s, 1, replayed=True)),
        ]
    if any(standing.long_run for standing in comparison.standings):
        rows += [
            (
                "long run: overloaded",
                lambda s: percent_text(s.long_run.overloaded) if s.long_run else "–",
            ),
            ("long run: cost", lambda s: _long_run_mean(s.long_run and s.long_run.cost)),
            ("long run: charged", lambda s: _long_run_mean(s.long_run and s.long_run.charged)),
        ]
    return [[title, *map(cell, comparison.standings)] for title, cell in rows]


def table_notes(comparison: Comparison) -> list[str]:
    """What a reader of the table must know, in whichever medium."""
    star = "* Lowest price of anarchy. " if _winners(comparison) else ""
    runs = counted(comparison.runs, "run")
    notes = [f"{star}{runs} each, no restarts; means are of those that converged; 95% intervals."]
    for standing in comparison.standings:
        schedulers: dict[str, list[str]] = defaultdict(list)
        for scheduler, reason in standing.unsettled.items():
            schedulers[reason].append(scheduler)
        if reasons := [
            why if why == NO_EQUILIBRIUM else f"under {' and '.join(names)}, {why}"
            for why, names in schedulers.items()
        ]:
            notes.append(f"Runs of {standing.mechanism} that did not settle: {'; '.join(reasons)}.")
        if sure := [name for name in UNSTEERED if getattr(standing, f"converged_{name}") == ALWAYS]:
            notes.append(
                f"Every order of moves under {standing.mechanism} is proved to end, so it was not"
                f" run under {' and '.join(sure)}."
            )
    if any(standing.long_run for standing in comparison.standings):
        notes.append(
            "Long run: in the second half of those runs under random, the time with a machine over"
            " capacity, and the mean cost and charge in the rest."
        )
    games = [standing.solution.game for standing in comparison.standings]
    if rounding := [g.mechanism for g in games if g.mechanism.planning_fleet is not g.fleet]:
        factor = amount_text(rounding[0].rounding_factor, 4)
        notes.append(
            f"The enforcer mechanisms round costs up to 4-step, by a factor of at most {factor}."
        )
    return notes + [
        f"{standing.mechanism} {NEVER_LOOKS}"
        for standing in comparison.standings
        if standing.solution.treated_as_seat_rule
    ]


def table_files(comparison: Comparison, results: Sequence[dict[str, Any]]) -> dict[str, str]:
    rows, notes = table_rows(comparison), table_notes(comparison)
    return {
        "compare.csv": records_csv(flat_rows(results)),
        "compare.md": _markdown(rows, notes),
        "compare.tex": _latex(rows, notes),
    }


def _markdown(rows: list[list[str]], notes: list[str]) -> str:
    rule = [":--"] + ["--:"] * (len(rows[0]) - 1)
    lines = [f"| {' | '.join(row)} |" for row in (rows[0], rule, *rows[1:])]
    return re.sub(r"([*_])", r"\\\1", "\n".join([*lines, "", "\n\n".join(notes), ""]))


def _latex(rows: list[list[str]], notes: list[str]) -> str:
    escapes = str.maketrans(_LATEX)
    header, *body = (" & ".join(row).translate(escapes) + r" \\" for row in rows)
    opening = rf"\begin{{tabular}}{{l{'r' * (len(rows[0]) - 1)}}}"
    table = [opening, r"\hline", header, r"\hline", *body, r"\hline", r"\end{tabular}"]
    legend = [
        r"\par\smallskip{\footnotesize",
        *(note.translate(escapes) for note in notes),
        r"\par}",
    ]
    return "\n".join([*table, *legend, ""])


def flat_rows(results: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """One row for each mechanism, with numbers in full."""
    prefix = "expected_" if "expected_poa" in results[0] else ""
    rows = []
    for result in results:
        row = {key: result[key] for key in ("mechanism", "stable", "exact", "method", "optimum")}
        for key in (f"{prefix}poa", f"{prefix}pos"):
            low, high = result[f"{key}_bounds"] or (None, None)
            row |= {key: result[key], f"{key}_low": low, f"{key}_high": high}
        for key in (*MEASURES, *RATES):
            mean, low, high = result[key].values() if result[key] else (None, None, None)
            row |= {key: mean, f"{key}_low": low, f"{key}_high": high}
        for key in ("replayed_poa", "replayed_pos") if "replayed_poa" in result else ():
            low, high = result[f"{key}_bounds"] or (None, None)
            row |= {key: result[key], f"{key}_low": low, f"{key}_high": high}
        row |= {f"long_run_{key}": (result["long_run"] or {}).get(key) for key in LongRun._fields}
        if prefix:
            row["no_equilibrium_probability"] = result["no_equilibrium_probability"]
        rows.append(row)
    return rows


def html_table(comparison: Comparison) -> str:
    def row(tag: str, cells: list[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{html.escape(text)}</{tag}>' for text in cells)}</tr>"

    header, *body = table_rows(comparison)
    rows = row("th", header) + "".join(row("td", cells) for cells in body)
    return f"<table>{rows}</table><p>{html.escape(' '.join(table_notes(comparison)))}</p>"
