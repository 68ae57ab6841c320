"""Delayed-OPT in the terminal."""

from itertools import islice

from ...mechanisms import Game
from ..words.numbers import amount_text, counted, some_of
from ..words.plans import plan_sentence
from .console import say, show_table
from .game import show_game

ROWS = 20


def show_plan(game: Game, everything: bool) -> None:
    plan, jobs = game.mechanism.plan, game.most_load
    show_game(game)
    thresholds = some_of([str(threshold) for threshold in plan.thresholds], 40)
    unit = amount_text(plan.unit)
    say(f"Thresholds a_k, the most jobs that cost less than {unit}·2^k: {thresholds}")
    rows, placed = [], 0
    for segment in islice(plan.segments(), None if everything else ROWS):
        last = min(jobs, placed + segment.length)
        rows.append(
            [
                str(segment.order),
                game.fleet.names[segment.machine],
                str(segment.number),
                _span(segment.start + 1, segment.end),
                amount_text(segment.cost),
                amount_text(segment.cumulative_cost),
                str(segment.epsilon),
                _span(placed + 1, last),
            ]
        )
        placed = last
    show_table(["φ", "machine", "segment", "loads", "cost", "Z", "ε", "jobs"], rows, left=[1])
    if len(rows) < plan.segment_count:
        say(f"{counted(plan.segment_count - len(rows), 'later segment')} not shown: add --all.")
    say("φ is the order of filling; Z the fleet's cost up to that segment; ε1 > ε2 > ... > 0.")
    say(plan_sentence(game), "bold")


def _span(first: int, last: int) -> str:
    return "" if last < first else str(first) if first == last else f"{first}–{last}"
