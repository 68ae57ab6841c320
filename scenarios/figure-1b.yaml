# The paper's Figure 1b: Delayed-OPT opens the large machine before two cheap ones.
# `costshare plan` shows jobs 4 to 11 going to m5 while m3 and m4 stand empty.

machines:
  - {cost: 1, capacity: 1}
  - {cost: 2, capacity: 2, count: 3}
  - {cost: 7, capacity: 8}
users: 15
mechanism: equal    # the enforcer mechanisms need capacities of at least 4
