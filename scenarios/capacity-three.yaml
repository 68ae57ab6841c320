# Why the paper needs capacities of 4: with a 3, this game has no equilibrium.
# `costshare solve` proves it, and exits with status 3.

machines:
  - {cost: 3, capacity: 4}
  - {cost: 2, capacity: 3}
users: 6
enforcers: [u1, u2]
mechanism: enforcer-capacitated
unchecked: true    # without this, a capacity of 3 is refused
