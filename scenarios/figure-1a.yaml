# The paper's Figure 1a: Delayed-OPT on three machines of constant cost.
# `costshare plan` gives the figure's thresholds and its order of jobs.

machines:
  - {cost: 1, capacity: 1}
  - {cost: 2, capacity: 3}
  - {cost: 15, capacity: 6}
users: 10
mechanism: equal    # the enforcer mechanisms need capacities of at least 4
