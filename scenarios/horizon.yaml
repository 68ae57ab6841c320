# No machine has a capacity, so each holds the horizon: by default the 24 users.
# That decides the winner. With `horizon: 140` or more, `enforcer` is optimal.

machines:
  - {cost: "14 + 3*load"}
  - {cost: "13 + load"}
  - {cost: "10 + 5*sqrt(load)"}
users: 24
mechanisms: [enforcer, equal]
