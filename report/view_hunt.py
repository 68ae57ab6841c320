"""The answer of `hunt`: as JSON, as scenario files and in the terminal."""

from collections.abc import Sequence
from typing import Any

from ..analysis import Solution
from ..experiments.hunting import Catch, Hunt
from ..game.share import Amount
from ..scenarios.writing import scenario_of
from .results import FORMAT, number, optional_number, version
from .text import amount_text, counted, say, show_table


def hunt_result(hunts: Sequence[Hunt], catches: Sequence[Catch]) -> dict[str, Any]:
    results = [
        {
            "mechanism": hunt.template.mechanism,
            "goal": hunt.goal,
            "costs": hunt.family.costs,
            "machines": hunt.family.machines,
            "users": hunt.family.users,
            "evaluations": catch.evaluations,
            "unstable": catch.unstable,
            "poa": optional_number(catch.finds[0].poa) if catch.finds else None,
            "finds": list(map(_find_keys, catch.finds)),
        }
        for hunt, catch in zip(hunts, catches, strict=True)
    ]
    head = {"format": FORMAT, "command": "hunt", "version": version(), "seed": hunts[0].seed}
    return head | {"results": results}


def _find_keys(find: Solution) -> dict[str, Any]:
    return {
        "stable": find.stable,
        "poa": optional_number(find.poa),
        "poa_bound": optional_number(_declared_bound(find)),
        "optimum": number(find.optimum),
        "charged": number(find.worst.charged) if find.worst else None,
        "profile": list(find.worst.profile) if find.worst else None,
        "scenario": scenario_of(find.game).document,
    }


def _declared_bound(find: Solution) -> Amount | None:
    return find.game.poa_bound(len(find.game.users), len(find.game.enforcers))


def find_files(catches: Sequence[Catch]) -> dict[str, str]:
    return {
        f"{find.game.mechanism.name}/find-{rank}.yaml": scenario_of(find.game).to_yaml()
        for catch in catches
        for rank, find in enumerate(catch.finds, start=1)
    }


def show_hunt(hunt: Hunt, catch: Catch) -> None:
    family = hunt.family
    size = f"{counted(family.users, 'user')} on {counted(family.machines, 'machine')}"
    say(f"{hunt.template.mechanism}: {size} with {family.costs} costs", "bold")
    unstable = f"{catch.unstable:,}" if catch.unstable else "none"
    games = counted(catch.evaluations, "game")
    say(f"Solved {games} exactly, from seed {hunt.seed}; {unstable} had no equilibrium.")
    if not catch.finds:
        return
    best = catch.finds[0]
    if best.poa is None:
        say("A game with no equilibrium, shrunk:", "bold yellow")
    else:
        header = ("find", "PoA", "worst charge", "optimum", "declared bound")
        show_table(header, [_row(*ranked) for ranked in enumerate(catch.finds, start=1)], left=())
        say(f"The highest price of anarchy found is {amount_text(best.poa, 5)}:", "bold green")
    for line in scenario_of(best.game).to_yaml().splitlines():
        say(f"    {line}")


def _row(rank: int, find: Solution) -> list[str]:
    amounts = (find.poa, find.worst and find.worst.charged, find.optimum, _declared_bound(find))
    return [str(rank), *("none" if value is None else amount_text(value, 5) for value in amounts)]
