# Why the paper needs two enforcers: with one, this game has no equilibrium.
# `costshare solve` proves it, and exits with status 3.

machines:
  - {cost: 1, capacity: 4, count: 2}
users: 8
enforcers: [u1]
mechanism: enforcer-capacitated
unchecked: true    # without this, one enforcer is refused
