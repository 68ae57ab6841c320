# The capacitated protocol can charge more than twice the plan's cost: here 9 for a cost of 4.
# With r such machines and 4r - 3 users it charges 3r - 3, so the factor 3 is tight.

machines:
  - {cost: 1, capacity: 4, count: 4}
users: 13
enforcers: [u1, u2]
mechanism: enforcer-capacitated
