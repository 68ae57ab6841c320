# Five users who take turns and go round in circles, although the game has equilibria.
# Try it again with --scheduler guided.
machines:
  - {name: big, steps: [[5, 13], [6, 43], [4, 44]]}
  - {name: cheap, cost: 1, capacity: 4}
users: [ada, ben, cleo, dev, eli]
enforcers: [cleo, dev]
mechanism: enforcer
dynamics:
  scheduler: round-robin
  start: [big, big, cheap, cheap, big]
