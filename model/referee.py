"""Hold a scheduler to its contract, and name it when it breaks that."""

from numbers import Integral
from random import Random

from ..mechanisms.blame import PluginError, blaming
from ..mechanisms.verified import deviation_among
from .schedulers import SCHEDULERS
from .schedulers.base import Move
from .seating.base import AWAY, Seating


class Referee:
    """One scheduler, for one day of one attempt."""

    def __init__(self, name: str, seating: Seating, random: Random) -> None:
        self._name, self._seating = name, seating
        with blaming(f"scheduler '{name}', while being set up,"):
            self.scheduler = SCHEDULERS[name](seating, random)
            self.scheduler.memory()
        self.choose = self.scheduler.choose if name in SCHEDULERS.built_in else self._ask_plug_in

    def _ask_plug_in(self) -> Move | None:
        with blaming(f"scheduler '{self._name}'"):
            move = self.scheduler.choose()
        match move:
            case None:
                return None
            case (Integral() as user, Integral() as machine):
                user, machine, where = int(user), int(machine), self._seating.where
                seated = 0 <= user < len(where) and where[user] != AWAY
                if not seated or not 0 <= machine < len(self._seating.hosts):
                    raise self.no_best_response((user, machine))
                return user, machine
        raise self._fault(f"chose {move!r}, not (priority, machine index)")

    def verify_equilibrium(self) -> None:
        """Against the plain share rule, when the scheduler has no move left."""
        game, present = self._seating.game, self._seating.present
        users, where = self._seating.users, self._seating.where
        day = [users[user] for user in present], [where[user] for user in present]
        if deviation := deviation_among(game, *day):
            machine = game.fleet.names[deviation.machine]
            raise self._fault(f"stopped while {deviation.user.name} gains on {machine}")

    def no_best_response(self, move: Move) -> PluginError:
        return self._fault(f"chose {move}, which is no strict best response")

    def _fault(self, fault: str) -> PluginError:
        return PluginError(
            f"scheduler '{self._name}', under '{self._seating.game.mechanism.name}', {fault}",
            "A scheduler returns a user and one of her best_responses(), or None if there is none;"
            " a share rule gives the same answer each time it is asked.",
        )
