"""A comparison as CSV, Markdown, LaTeX and a notebook's HTML."""

import html
import re
from collections.abc import Sequence
from textwrap import wrap
from typing import Any

from ...experiments.measures import MEASURES, RATES
from ...model.trace.long_run import LongRun
from ...storage.csv_cells import records_csv
from ...storage.reading.entries import ComparisonEntry
from ..words.recommendation import verdict
from .comparison import (
    BEST_BILLS,
    BILLS_IN_RUNS,
    SETTLES,
    STAR,
    WORST_BILLS,
    table_notes,
    table_rows,
)

_LATEX = str.maketrans(
    {letter: f"\\{letter}" for letter in "_%&#${}"}
    | {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", "`": "", "–": "--"}
    | {"“": "``", "”": "''"}
    | {"±": r"$\pm$", "∞": r"$\infty$", "*": "$^*$", "<": "$<$", ">": "$>$"}
)
_NUMBER = re.compile(r"(-?[\d,]+|∞)(.*)")
_TITLE_LETTERS = 9


def table_files(comparison: ComparisonEntry, results: Sequence[dict[str, Any]]) -> dict[str, str]:
    return {
        "compare.csv": records_csv(flat_rows(results)),
        "compare.md": _markdown(comparison),
        "compare.tex": _latex(comparison),
    }


def _markdown(comparison: ComparisonEntry) -> str:
    header, *body = table_rows(comparison, everything=True)
    rule = [":--"] + ["--:"] * (len(header) - 1)
    table = "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *body))
    parts = [*verdict(comparison), table, *table_notes(comparison, everything=True)]
    return re.sub(r"([*_<\[])", r"\\\1", "\n\n".join(parts) + "\n")


def _latex(comparison: ComparisonEntry) -> str:
    """A row for each mechanism, so that a column has one unit and its decimal points line up."""
    names, *columns = table_rows(comparison)
    columns = [column for column in columns if column[0] != BILLS_IN_RUNS]  # too wide for a page
    columns[1:1] = [row for row in table_rows(comparison, everything=True) if row[0] == BEST_BILLS]
    header = [
        "rule",
        *(rf"\multicolumn{{2}}{{l}}{{{_stacked(column[0])}}}" for column in columns),
    ]
    body = [
        [
            (names[rule] + STAR * columns[0][rule].startswith(STAR)).translate(_LATEX),
            *(_split(column[rule].lstrip(STAR), column[0] != SETTLES) for column in columns),
        ]
        for rule in range(1, len(names))
    ]
    title, *rows = (" & ".join(row) + r" \\" for row in (header, *body))
    notes = (note.translate(_LATEX) for note in table_notes(comparison)[:2])
    return "\n".join(
        [
            r"% Needs \usepackage{booktabs}.",
            r"{\footnotesize\setlength{\tabcolsep}{4pt}\noindent",
            rf"\begin{{tabular}}{{@{{}}l{'r@{}l' * len(columns)}@{{}}}}",
            *(r"\toprule", title, r"\midrule", *rows, r"\bottomrule", r"\end{tabular}"),
            *(r"\par\smallskip\noindent", *notes, r"\par}", ""),
        ]
    )


def _stacked(title: str) -> str:
    title = {WORST_BILLS: "PoA", BEST_BILLS: "PoS"}.get(title, title)
    lines = r" \\ ".join(line.translate(_LATEX) for line in wrap(title, _TITLE_LETTERS))
    return rf"\begin{{tabular}}[b]{{@{{}}l@{{}}}}{lines}\end{{tabular}}"


def _split(cell: str, numeric: bool) -> str:
    """Into two columns that meet at the decimal point."""
    if not (numeric and (parts := _NUMBER.fullmatch(cell))):
        return rf"\multicolumn{{2}}{{l}}{{{cell.translate(_LATEX)}}}"
    whole, rest = (part.translate(_LATEX) for part in parts.groups())
    return whole.replace("-", "$-$") + " & " + rest.replace(" ", "~")


def flat_rows(results: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """One row for each mechanism, with numbers in full."""
    prefix = "expected_" if "expected_poa" in results[0] else ""
    logged = "replayed_poa" in results[0]
    rows = []
    for result in results:
        row = {key: result[key] for key in ("mechanism", "stable", "exact", "method", "optimum")}
        row |= _bounded(result, f"{prefix}poa", f"{prefix}pos")
        row |= _estimated(result, "", *MEASURES, *RATES)
        row |= _bounded(result, *("replayed_poa", "replayed_pos") * logged)
        row |= {f"long_run_{key}": (result["long_run"] or {}).get(key) for key in LongRun._fields}
        if prefix:
            row["no_equilibrium_probability"] = result["no_equilibrium_probability"]
        row |= _bounded(result, f"{prefix}cost_poa", *["replayed_cost_poa"] * logged, "deficit")
        row["settles_proved"] = result["settles_proved"]
        name = "totals" if result["totals"] else "unsteered"
        row |= _estimated(result[name], f"{name}_", "cost", "charged")
        rows.append(row)
    return rows


def _bounded(result: dict[str, Any], *keys: str) -> dict[str, Any]:
    columns = {}
    for key in keys:
        low, high = result[f"{key}_bounds"] or (None, None)
        columns |= {key: result[key], f"{key}_low": low, f"{key}_high": high}
    return columns


def _estimated(result: dict[str, Any], prefix: str, *keys: str) -> dict[str, Any]:
    columns = {}
    for key in keys:
        mean, low, high = result[key].values() if result[key] else (None, None, None)
        columns |= {prefix + key: mean, f"{prefix}{key}_low": low, f"{prefix}{key}_high": high}
    return columns


def html_table(comparison: ComparisonEntry) -> str:
    def row(tag: str, cells: list[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{html.escape(text)}</{tag}>' for text in cells)}</tr>"

    def paragraph(lines: list[str]) -> str:
        return f"<p>{html.escape(' '.join(lines))}</p>"

    header, *body = table_rows(comparison)
    rows = row("th", header) + "".join(row("td", cells) for cells in body)
    table = f"<table>{rows}</table>"
    return paragraph(verdict(comparison)) + table + paragraph(table_notes(comparison))
