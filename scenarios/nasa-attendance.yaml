# A log by attendance: learn who comes from 60 days at NASA Ames, and replay the other 32.
# The attendance is derived from the NASA iPSC/860 log of 1993 in the Parallel Workloads Archive
# (Feitelson and others), with thanks to Bill Nitzberg. Of 69 users at most 25 come on a day.
# The fleet is made up to suit them. Nobody comes every day, so `enforcer` does not apply.

machines:
  - {name: small, count: 3, cost: 4, capacity: 4}
  - {name: medium, steps: [[4, 5], [4, 7]]}
  - {name: large, steps: [[8, 9], [8, 12]]}
users:
  log: nasa.csv
  period: day
  learn: 60
mechanisms: [enforcer-stochastic, equal, incremental, leader]
seed: 1
