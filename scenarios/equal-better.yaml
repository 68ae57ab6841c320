# A game in which equal sharing beats the enforcers, whose guarantee is for the worst case.
# Every equilibrium of both is optimal here, but the enforcers' mechanism overcharges.
machines:
  - {name: rack, count: 3, cost: 10, capacity: 4}
users: 9
mechanisms: [enforcer, equal]
