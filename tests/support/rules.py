"""Rules that users might bring, and the reference answers for them."""

import json
from fractions import Fraction
from random import Random

from games import ROOT, fleet_of
from hypothesis import strategies as st

from costshare import INFINITY, ZERO, SeatRule
from costshare.game import Share
from costshare.mechanisms import FourStepProtocol
from costshare.mechanisms.inducing import induce


class WithinCapacity(SeatRule):
    def share(self, seat):
        if seat.load > seat.machine.capacity:
            return INFINITY
        return self.formula(seat.machine.cost, seat.load, seat.position)


class HalfAndHalf(WithinCapacity):
    name = "half-and-half"

    def formula(self, c, load, p):
        return (c(load) / load + c(p + 1) - c(p)) / 2


class Seniority(WithinCapacity):
    name = "seniority"

    def formula(self, c, load, p):
        return c(load) * Fraction(2 * (load - p), load * (load + 1))


class Deposit(WithinCapacity):
    name = "deposit"

    def formula(self, c, load, p):
        return c(load) / (2 * load) + (c(load) / 2 if p == 0 else 0)


class Surcharge(WithinCapacity):
    name = "surcharge"

    def formula(self, c, load, p):
        return c(load) / load + (c(load) - c(load - 1)) / 4


class LastIn(WithinCapacity):
    name = "last-in"

    def formula(self, c, load, p):
        return c(load - p) - c(load - p - 1)


class OnePayer(FourStepProtocol):
    name = "one-payer"

    def share(self, seat):
        return ZERO if not seat.enforcer and seat.position > 0 else super().share(seat)


class Tenfold(FourStepProtocol):
    name = "tenfold"

    def share(self, seat):
        return super().share(seat).scaled(1 if seat.enforcer else 10)


PLAIN = [HalfAndHalf, Seniority, Deposit, Surcharge, LastIn]
VARIANTS = [OnePayer, Tenfold]
RULES = {rule.name: rule for rule in (*PLAIN, *VARIANTS)}
REFERENCE = {
    case["name"]: case
    for case in map(json.loads, (ROOT / "tests/data/rules.jsonl").read_text().splitlines())
}

PRICES = [
    *map(Share, (0, 1, 2, 3, 5, -1, Fraction(7, 2))),
    *(Share.epsilon(1), Share.epsilon(2), INFINITY),
]


class Table(SeatRule):
    """Any share for any seat, drawn from a few prices. Machines of one capacity may be alike."""

    name = "table"
    enforcers_needed = None
    defaults = {"seed": 0, "prices": PRICES, "style": "any", "alike": False, "overloads": True}  # noqa: RUF012

    def share(self, seat):
        given = self.parameters
        if seat.load > seat.machine.capacity and not given["overloads"]:
            return INFINITY
        machine = seat.machine.capacity if given["alike"] else seat.machine.index
        load = None if given["style"] == "by position" else seat.load
        dice = Random(f"{given['seed']} {machine} {load} {seat.enforcers} {seat.enforcer}")
        row = dice.choices(given["prices"], k=seat.load + 1)
        if given["style"] == "flat":
            return row[0]
        if given["style"] == "two tiers":
            return max(row[:2]) if seat.position < seat.load % 3 else min(row[:2])
        if given["style"] in ("rising", "falling"):
            row.sort(reverse=given["style"] == "falling")
        return row[seat.position]


@st.composite
def table_games(draw, most_users=7, most_machines=4):
    dice = Random(draw(st.integers(0, 10**9)))
    fleet = fleet_of([[(dice.randint(1, 4), 1)] for _ in range(dice.randint(2, most_machines))])
    users = min(fleet.capacity, dice.randint(2, most_users))
    parameters = {
        "seed": dice.random(),
        "prices": dice.sample(PRICES, dice.randint(2, len(PRICES))),
        "style": dice.choice(["any", "by position", "flat", "two tiers", "rising", "falling"]),
        "alike": dice.random() < 0.3,
        "overloads": dice.random() < 0.6,
    }
    enforcers = dice.sample(range(users), min(users, dice.choice([0, 0, 0, 1, 2, 3])))
    return induce(Table, fleet, users, enforcers=enforcers, parameters=parameters)
