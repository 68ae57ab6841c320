# Two jobs with no equilibrium under `equal`, and four under `shapley`.
# Together they pay 2/3 and 4/3, and apart 1 each: `small` follows `large`, who flees.
machines:
  - {name: a, cost: [1, 1, 2]}
  - {name: b, cost: [1, 1, 2]}
users:
  - {name: small, size: 1}
  - {name: large, size: 2}
mechanisms: [equal, shapley]
