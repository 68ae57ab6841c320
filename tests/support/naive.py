"""Independent answers by brute force. Nothing here imports costshare.

A fleet is a list of machines, each a list of (length, cost). A share is a tuple that orders as
shares do: (real amount, zero costs summed, ε), where ε is 1/φ or 0.
"""

import math
from fractions import Fraction
from functools import cache
from itertools import count, groupby, product

FREE = (0, 0, 0)
ENDLESS = (math.inf, 0, 0)


def table(steps):
    """The cost at load 0, 1, ..., capacity."""
    return [0] + [Fraction(cost) for length, cost in steps for _ in range(length)]


def runs(costs):
    return [len(list(group)) for _, group in groupby(costs[1:])]


def rounded(costs):
    if min(runs(costs)) >= 4:
        return costs
    top = len(costs) - 1
    block_ends = [math.ceil(load / 4) * 4 for load in range(top + 1)]
    return [costs[end if end + 4 <= top or not end else top] for end in block_ends]


def optima(tables):
    """For each number of jobs, the least cost and the loads that fill earlier machines most."""
    best = {}
    for loads in product(*(range(len(costs) - 1, -1, -1) for costs in tables)):
        cost = sum(costs[load] for costs, load in zip(tables, loads, strict=True))
        if sum(loads) not in best or cost < best[sum(loads)][0]:
            best[sum(loads)] = (cost, list(loads))
    return best


def delayed_opt(tables):
    """The thresholds and each job's machine, by the paper's Algorithm 1."""
    best = optima(tables)
    unit = min((cost for costs in tables for cost in costs if cost), default=1)
    thresholds = []
    for k in count():
        thresholds.append(max(jobs for jobs, (cost, _) in best.items() if cost < unit * 2**k))
        if thresholds[-1] == max(best):
            break
    loads, order = [0] * len(tables), []
    for _ in range(max(best)):
        j = next(j for a in thresholds for j in range(len(tables)) if loads[j] < best[a][1][j])
        loads[j] += 1
        order.append(j)
    return thresholds, order


class NaiveGame:
    def __init__(self, mechanism, fleet, users, enforcers=(), unchecked=False):
        self.mechanism, self.users, self.enforcers = mechanism, users, set(enforcers)
        self.true = [table(steps) for steps in fleet]
        self.costs = self.true
        self.share = cache(self._share)
        if not mechanism.startswith("enforcer"):
            return
        if not unchecked:
            self.costs = [rounded(costs) for costs in self.true]
        _, self.order = delayed_opt(self.costs)
        self.first_two = list(dict.fromkeys(self.order))[:2]
        self.z, self.phi = {}, {}
        loads, segments = [0] * len(fleet), 0
        for j in self.order:
            loads[j] += 1
            segments += loads[j] == 1 or self.costs[j][loads[j]] != self.costs[j][loads[j] - 1]
            now = [costs[load] for costs, load in zip(self.costs, loads, strict=True) if load]
            self.z[j, loads[j]] = (sum(now), now.count(0), 0)
            self.phi[j, loads[j]] = segments

    def cost(self, j, load):
        return self.costs[j][load] if load < len(self.costs[j]) else math.inf

    def _share(self, user, j, crowd):
        load, top = len(crowd), len(self.costs[j]) - 1
        place = crowd.index(user)
        if self.mechanism == "equal":
            return (self.cost(j, load) / load, 0, 0)
        if self.mechanism == "incremental":
            return (self.cost(j, place + 1) - self.cost(j, place), 0, 0) if place < top else ENDLESS
        if self.mechanism == "leader":
            return (self.cost(j, load), 0, 0) if place == 0 or load > top else FREE
        here = [other for other in crowd if other in self.enforcers]
        regulars = [other for other in crowd if other not in self.enforcers]
        whole_cost = (self.cost(j, load), int(self.cost(j, load) == 0), 0)

        def epsilon(at):
            return (0, 0, Fraction(1, self.phi[j, at]))

        if self.mechanism == "enforcer-capacitated":
            if user in here:
                together = load <= top and len(here) > 1 and self.enforcers < set(crowd)
                alone = load > top and here == [user]
                return epsilon(1) if together or alone else self.z[j, 1]
            if load > top:
                return ENDLESS
            if user != regulars[0]:
                return FREE
            return whole_cost if load == top and not here else self.z[j, 1]

        segment = [at for at in range(1, top + 1) if self.costs[j][at] == self.cost(j, load)]
        excess = load - top if load > top else (load - segment[0] + 1) % len(segment)
        z = self.z.get((j, load), ENDLESS)
        if user in regulars:
            if excess == 0 and user == regulars[0]:
                return z if here else whole_cost
            return z if user in regulars[: 2 if excess == 1 else 1] else FREE
        paired = len(here) > 1 and self.enforcers < set(crowd)
        if self.mechanism == "enforcer-stochastic":
            paired = len(here) > 1 and regulars and user in here[:2]
            rests = j in self.first_two and load <= top and excess in (0, len(segment) - 1)
            if rests and here == [user]:
                return FREE
        if excess != 1 and paired and load <= top:
            return epsilon(load)
        return epsilon(load - 1) if excess == 1 and here == [user] and load > 1 else z

    def offers(self, profile, user):
        return [
            self.share(user, j, tuple(u for u, s in enumerate(profile) if s == j or u == user))
            for j in range(len(self.costs))
        ]

    def best_responses(self, profile, user):
        offers = self.offers(profile, user)
        least = min(offers)
        if offers[profile[user]] == least:
            return []
        return [j for j, offer in enumerate(offers) if offer == least]

    def is_equilibrium(self, profile):
        present = [user for user, machine in enumerate(profile) if machine is not None]
        return not any(self.best_responses(profile, user) for user in present)

    def equilibria(self):
        profiles = product(range(len(self.costs)), repeat=self.users)
        return [profile for profile in profiles if self.is_equilibrium(profile)]

    def charged(self, profile):
        return sum(self.offers(profile, u)[j][0] for u, j in enumerate(profile) if j is not None)
