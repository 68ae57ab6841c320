# With many small machines and one large, the paper's protocol beats the best price list found.
# The first seat of `large` costs at least 10. A list that lets users reach it early must ask more
# than that of every small machine that they open later. Run `costshare design` on this file.
machines:
  - {name: small, count: 100, cost: 1, capacity: 4}
  - {name: large, cost: 10, capacity: 400}
users: 400
mechanisms: [enforcer-capacitated, posted]
