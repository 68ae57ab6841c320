# The expected charge is 42.759 times the plan's cost, above the paper's 3 ln ñ + 18 = 37.73.
# The large machine uses up every budget, so the plan takes the small ones late: one for each of the
# paper's 22 enforcers.

machines:
  - {name: small, cost: 1, capacity: 4, count: 22}
  - name: large
    steps: [[5, 1], [89, 3], [89, 7], [89, 15], [89, 31], [89, 63], [89, 127], [89, 255], [8, 256]]
users:
  - {name: sure, count: 717}
  - {name: maybe, probability: 0.5}
mechanism: enforcer-stochastic
