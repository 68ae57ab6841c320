machines:
  - {name: "=small", steps: [[4, 1], [4, 5]]}
  - {name: "李", steps: [[4, 2.5], [4, 7]]}
users: {count: 7, probability: 0.8}
mechanisms: [enforcer-stochastic, equal]
seed: 1
days: 3
rotation: true
