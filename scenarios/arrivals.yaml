# 200 registered users, each of whom comes on three days in ten.
# The dear machines are snares for equal sharing, each for a crowd of another size.
machines:
  - {name: cheap, count: 2, cost: 1, capacity: 100}
  - {name: dear-4, cost: 4, capacity: 200}
  - {name: dear-8, cost: 8, capacity: 200}
  - {name: dear-16, cost: 16, capacity: 200}
  - {name: dear-32, cost: 32, capacity: 200}
  - {name: dear-64, cost: 64, capacity: 200}
users: {count: 200, probability: 0.3}
mechanisms: [enforcer-stochastic, equal]
seed: 1
