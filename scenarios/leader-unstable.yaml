# Under `leader` this game has no equilibrium: u2 follows u1 to pay nothing, and u1 moves away.
# `costshare check` and `costshare solve` both say so, and exit with status 3.

machines:
  - {cost: [1, 2], count: 2}
users: 2
mechanism: leader
