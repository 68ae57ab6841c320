# Under equal sharing the price of anarchy grows with the users; with enforcers it stays put.
# When n users crowd on the machine that costs n, each pays 1, and `cheap` would cost her no less.
machines:
  - {name: cheap, cost: 1, capacity: 64}
  - {name: dear-8, cost: 8, capacity: 64}
  - {name: dear-16, cost: 16, capacity: 64}
  - {name: dear-32, cost: 32, capacity: 64}
  - {name: dear-64, cost: 64, capacity: 64}
users: 64
mechanisms: [enforcer, equal]
sweep:
  users: [4, 8, 16, 32, 64]
