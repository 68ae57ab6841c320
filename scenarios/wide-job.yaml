# Three users, the fewest with whom a job's size leaves `enforcer` with no equilibrium.
# `costshare solve` proves it, and exits with status 3. With `size: 3` there is one.
machines:
  - {cost: 1, capacity: 4}
  - {steps: [[4, 1], [4, 2]]}
users: [e1, e2, {name: wide, size: 4}]
mechanism: enforcer
unchecked: true    # without this, sizes are refused
