# The 4-step protocol can charge more than 4 times the plan's cost: here 18 for a cost of 4.
# In the worst equilibrium the enforcers sit apart, on m1 and m2, and neither can get an ε.

machines:
  - {cost: 1, capacity: 4, count: 2}
  - {steps: [[5, 1], [4, 2]]}
users: 14
enforcers: [u1, u2]
mechanism: enforcer
