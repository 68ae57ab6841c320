# The textbook game: the only equilibrium of `equal` costs 1 + 1/2 + … + 1/n, and the optimum 1.01.
# User i may use a machine of her own, which costs 1/i, or the common one. On the common one the
# last user always pays more than 1/i, so they leave it one by one (Anshelevich and others, 2004).
machines:
  - {name: common, cost: 1.01}
  - {name: own-1, cost: 1}
  - {name: own-2, cost: 1/2}
  - {name: own-3, cost: 1/3}
  - {name: own-4, cost: 1/4}
  - {name: own-5, cost: 1/5}
  - {name: own-6, cost: 1/6}
users:
  - {name: u1, machines: [common, own-1]}
  - {name: u2, machines: [common, own-2]}
  - {name: u3, machines: [common, own-3]}
  - {name: u4, machines: [common, own-4]}
  - {name: u5, machines: [common, own-5]}
  - {name: u6, machines: [common, own-6]}
mechanism: equal
dynamics:
  start: optimum
