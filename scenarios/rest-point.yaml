# A game in which the profile built by the paper's stability proof is not stable.
# There the enforcers sit together, and one of them gains by leaving for a rest point.
# The theorem still holds: `costshare solve` finds two equilibria.

machines:
  - {cost: 1, capacity: 4}
  - {cost: 2, capacity: 4}
users: 6
enforcers: [u1, u2]
mechanism: enforcer-stochastic
