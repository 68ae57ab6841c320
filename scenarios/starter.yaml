# A small fleet to start from, with every key explained.
# Run it with `costshare scenario.yaml`. Only `machines` and `users` are required.

machines:                     # or a CSV file: machines: fleet.csv
  # A cost is the whole machine's. An empty machine costs nothing.
  - {name: small, count: 2, cost: 3, capacity: 4}     # constant up to a capacity
  - {name: tiered, steps: [[4, 1], [5, 2.5]]}         # [length, cost in that segment]
  - {name: listed, cost: [5, 6, 8, 11, 15]}           # the cost at load 1, 2, ...
  - {name: convex, cost: "10 + load**2"}              # a formula
  - {name: server, curve: [6, 10, 11, 22], capacity: 12}   # from 0 to 100 % load

users: 20                     # or [ana, bo, ...] in priority order, or a CSV file,
                              # or {count: 20, probability: 0.3},
                              # or jobs that differ, with a mechanism such as shapley:
                              #   [{name: db, count: 2, size: 6, machines: [server]}],
                              # or a log of jobs: {log: jobs.swf, learn: 60}

# mechanism: enforcer         # or enforcer-capacitated, enforcer-stochastic, equal, flat,
                              # incremental, leader, posted, shapley;
                              # or mechanisms: [enforcer, equal]
# enforcers: [u1, u2]         # or how many; by default the mechanism chooses

dynamics:
  scheduler: guided           # or random, urgent, round-robin, priority, max-gain
  start: random               # or plan, optimum, worst:equal, or a machine's name for each user
  # max_moves: 100000         # for each attempt
  # restarts: 50              # of a stuck run, each from a new random start

seed: 1

# horizon: 20                 # the capacity of machines that give none
# unchecked: true             # apply the share rules outside the paper's conditions
# days: 30                    # a sequence of days, on which users leave and arrive
# rotation: true              # rotate the priority order from day to day
# sweep: {users: [8, 16, 24], seed: 1..5}     # the grid of `costshare sweep`
