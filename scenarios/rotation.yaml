# Sixty days on which users come and go, while the priority order rotates to spread the bill.
machines:
  - {name: small, count: 3, steps: [[4, 2], [4, 5]]}
  - {name: large, count: 2, steps: [[8, 7], [8, 12]]}
users: {count: 30, probability: 0.8}
mechanism: enforcer-stochastic
days: 60
rotation: 1   # each day the first user in priority becomes the last
seed: 1
