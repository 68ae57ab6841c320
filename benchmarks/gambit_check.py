"""Gambit reads our export and finds the same equilibria. Needs the extra `peers`.

python benchmarks/gambit_check.py
"""

import sys
from itertools import accumulate
from random import Random

from peers import gambit_profiles, gambit_read, gambit_solve

from costshare.analysis.budget import Budget
from costshare.analysis.equilibria.enumeration import all_equilibria
from costshare.analysis.gambit import nfg_lines
from costshare.game import Fleet
from costshare.game.costs import CostFunction
from costshare.mechanisms import Game
from costshare.mechanisms.inducing import induce
from costshare.mechanisms.registry import MECHANISMS

GAMES_EACH = 10
AWKWARD_NAMES = ['say "hi"', "back\\", "李", "two  spaces", "{brace}", "u6", "u7", "u8"]


def random_game(mechanism: str, dice: Random) -> Game:
    """Small, with ties and zero costs, and with more users than one machine holds."""
    segments = 1 if mechanism == "enforcer-capacitated" else 2
    costs = [
        CostFunction.from_steps(
            (dice.randint(4, 5), cost)
            for cost in accumulate(dice.choices([0, 1, 1, 2, 5, 13], k=dice.randint(1, segments)))
        )
        for _ in range(dice.randint(2, 3))
    ]
    names = AWKWARD_NAMES[: dice.randint(5, 8)]
    enforcers = dice.randint(0, 5) if mechanism == "enforcer-stochastic" else 2
    return induce(
        mechanism, Fleet(costs), names, enforcers=dice.sample(range(len(names)), enforcers)
    )


def main() -> None:
    games = equilibria = 0
    for mechanism in MECHANISMS.built_in:
        for seed in range(GAMES_EACH):
            game = random_game(mechanism, Random(f"{mechanism} {seed}"))
            table, ours = gambit_read("".join(nfg_lines(game))), set(all_equilibria(game, Budget()))
            if gambit_profiles(table, gambit_solve(table)) != ours:
                sys.exit(f"Gambit disagrees on {mechanism}, seed {seed}")
            games, equilibria = games + 1, equilibria + len(ours)
    print(f"Gambit agrees on all {equilibria:,} equilibria of {games} games.")


if __name__ == "__main__":
    main()
