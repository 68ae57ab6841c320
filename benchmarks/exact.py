"""Users' own rules, solved exactly at fleet size within the default time limit.

python benchmarks/exact.py [--tiny]
"""

import argparse

from fleets import unlike
from timing import EXAMPLES, require, timed
from users_rules import PLAIN, VARIANTS

import costshare
from costshare.report.words.numbers import bounds_text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tiny", action="store_true", help="toy sizes")
    tiny = parser.parse_args().tiny
    print("| Rule | `datacenter.yaml` | Unlike machines | Slowest of 5 fleets |\n|---|---|---|--:|")
    for rule in (*PLAIN, *VARIANTS):
        size = 4 if tiny else 100 if rule in PLAIN else 40
        fleets = [unlike(size, 10 * size, seed) for seed in range(1, 2 if tiny else 6)]
        cells, seconds = [], []
        for scenario in [fleets[0] if tiny else EXAMPLES / "datacenter.yaml", *fleets]:
            took, found = timed(lambda s=scenario, r=rule: costshare.solve(s, r))
            require(found.exact or not tiny, "a toy game is out of reach")
            price = (
                "no equilibrium"
                if found.stable is False
                else f"PoA {bounds_text(found.poa_bounds, found.exact, 4)}"
            )
            cells.append(f"{price}, {took:.2g} s")
            seconds.append(f"{took:.2g} s" + ("" if found.exact else f", missed: {price}"))
        slowest = max(seconds[1:], key=lambda text: float(text.split()[0]))
        print(
            f"| `{rule.name}` | {cells[0]} | {10 * size:,} users on {size}: {cells[1]} |"
            f" {slowest} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
