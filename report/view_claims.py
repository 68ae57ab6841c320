"""The answer of `reproduce`: one table, as JSON, Markdown, CSV and in the terminal."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from ..experiments.claims import Judgement
from ..experiments.game_studies import Cast
from ..scenarios import Scenario
from ..scenarios.writing import scenario_of
from .cells import csv_text
from .results import FORMAT, number, version
from .text import amount_text, counted, say, show_table

HEADER = ("claim", "measure", "bound", "worst found", "games", "verdict")
_COLUMNS = ("name", "claim", "measure", "relation", "bound", "worst", "games", "verdict")


def claims_result(
    judgements: Sequence[Judgement], seed: int, quick: bool, cast: Cast
) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "command": "reproduce",
        "version": version(),
        "seed": seed,
        "quick": quick,
        "swaps": {name: other for name, other in cast.items() if name != other},
        "passed": all(judgement.passed for judgement in judgements),
        "results": list(map(_keys, judgements)),
    }


def _keys(judgement: Judgement) -> dict[str, Any]:
    claim, worst = judgement.claim, judgement.worst
    keys = {
        "name": claim.name,
        "claim": claim.statement,
        "measure": claim.measure,
        "relation": claim.relation,
        "bound": number(claim.bound),
        "worst": None if worst is None else number(worst.value),
        "games": len(judgement.measurements),
        "verdict": judgement.verdict,
    }
    if scenario := _counterexample(judgement):
        keys["counterexample"] = scenario.document
    return keys


def _counterexample(judgement: Judgement) -> Scenario | None:
    sketch = judgement.worst and judgement.worst.game
    return scenario_of(sketch.game()) if sketch and judgement.verdict != "holds" else None


def _row(judgement: Judgement) -> tuple[str, ...]:
    claim, worst = judgement.claim, judgement.worst
    return (
        claim.statement,
        claim.measure,
        f"{claim.relation} {amount_text(claim.bound)}",
        "" if worst is None else amount_text(worst.value, 4),
        f"{len(judgement.measurements):,}",
        judgement.verdict,
    )


def claim_files(judgements: Sequence[Judgement]) -> dict[str, str]:
    table = csv_text(_COLUMNS, ([keys[c] for c in _COLUMNS] for keys in map(_keys, judgements)))
    rows = [HEADER, ("---", "---", "--:", "--:", "--:", "---"), *map(_row, judgements)]
    files = {
        "reproduce.csv": table,
        "reproduce.md": "".join(f"| {' | '.join(row)} |\n" for row in rows),
    }
    for judgement in judgements:
        if scenario := _counterexample(judgement):
            files[f"{judgement.claim.name}.yaml"] = scenario.to_yaml()
    return files


def show_claims(judgements: Sequence[Judgement]) -> None:
    say("The paper's claims, recomputed", "bold")
    say("C(A) is the plan's cost, n the users who came, d the enforcers among them, ñ = E[n].")
    show_table(HEADER, map(_row, judgements), left=(0, 1, 5))
    verdicts = Counter(judgement.verdict for judgement in judgements)
    if verdicts["refuted"]:
        say("refuted: a known slip of the paper, which docs/findings.md explains and mends.")
    if verdicts["untested"]:
        say("untested: no game gave a value; large ones need a built-in mechanism.")
    tally = ", ".join(f"{verdict} {count}" for verdict, count in verdicts.most_common())
    passed = all(judgement.passed for judgement in judgements)
    summary = f"{'Passed' if passed else 'Failed'}. {counted(len(judgements), 'claim')}: {tally}."
    say(summary, "bold green" if passed else "bold red")
