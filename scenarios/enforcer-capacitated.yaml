# The paper's mechanism for machines of constant cost up to a capacity.
# It needs two users who are known to come, and capacities of at least 4.

machines:
  - {name: small, cost: 1, capacity: 4}
  - {name: medium, cost: 3, capacity: 5}
  - {name: large, cost: 10, capacity: 8}
users: 7
enforcers: [u1, u2]
mechanism: enforcer-capacitated
seed: 1
