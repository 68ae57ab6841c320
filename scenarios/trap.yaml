# A start from which no sequence of best responses reaches an equilibrium.
# The game has 15 equilibria, but 148 of its 256 profiles lead to none of them.
# The run ends as `trapped`, with exit status 3. Remove `dynamics` to start at random.

machines:
  - {cost: 1, capacity: 4, count: 2}
users: 8
enforcers: [u1, u2]
mechanism: enforcer-capacitated
dynamics:
  start: [m1, m2, m1, m1, m1, m2, m2, m2]
