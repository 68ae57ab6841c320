# The highest price of anarchy that `costshare hunt` found for enforcer: 11.92.
# docs/explanation/findings.md gives the command, and the upper bound.

machines:
  - {steps: [[6, 22]]}
  - {steps: [[9, 3], [34, 24], [34, 25]]}
  - {steps: [[30, 30], [18, 82]]}
  - {steps: [[26, 33], [19, 36]]}
  - {steps: [[24, 23], [30, 43], [14, 146]]}
  - {steps: [[24, 23], [32, 43], [14, 146]]}
users: 40
enforcers: [u1, u2]
mechanism: enforcer
