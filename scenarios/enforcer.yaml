# The paper's mechanism for 4-step costs, with two users known to come.
# Every equilibrium has the loads that `costshare plan` shows.

machines:
  # Each step is [length, cost]. No step is shorter than 4, so nothing is rounded up.
  - {name: small, steps: [[4, 1], [4, 6]]}
  - {name: medium, steps: [[5, 3], [4, 8]]}
  - {name: large, steps: [[10, 12]]}
users: 8
enforcers: [u1, u2]    # overcharged unless they sit where they push others toward the plan
mechanism: enforcer
seed: 1
