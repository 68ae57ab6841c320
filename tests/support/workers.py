"""A game, and rules for it that are hard on workers."""

import os

from costshare import Mechanism

# Under equal shares all four users can stay on the dear machine: the price of anarchy is 3.
GAME = {"machines": [{"cost": 1, "capacity": 8}, {"cost": 3, "capacity": 8}], "users": 4}


def marked_up(factor):
    class Marked(Mechanism):
        name = "marked"

        def shares(self, machine, users):
            return [factor * machine.cost(len(users)) / len(users)] * len(users)

    return Marked


def deadly(crowd, while_exists):
    """It ends its process at this crowd, as a lack of memory would."""

    class Deadly(Mechanism):
        name = "deadly"

        def shares(self, machine, users):
            if len(users) >= crowd and os.path.exists(while_exists):
                os._exit(9)
            return [machine.cost(len(users)) / len(users)] * len(users)

    return Deadly
