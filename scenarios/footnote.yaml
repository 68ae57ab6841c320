# Under the paper's footnote on zero costs, the enforcers can hide on the free machine while the
# others fill all 20 small ones: a price of anarchy of at least 20. Here it is 1.

machines:
  - {name: free, cost: 0, capacity: 4}
  - {name: large, cost: 1, capacity: 80}
  - {name: small, cost: 1, capacity: 4, count: 20}
users: 84
mechanism: enforcer-capacitated
