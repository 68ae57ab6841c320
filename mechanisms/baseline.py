"""What the three baselines have in common."""

from .positional import Positional


class Baseline(Positional):
    """A rule whose shares add up to exactly the machine's true cost."""

    def poa_bound(self, users: int, enforcers: int) -> int:
        # Unless the loads are optimal, some machine holds fewer jobs than in OPT. Anyone can
        # go there and pay at most C(OPT).
        return max(1, users)
