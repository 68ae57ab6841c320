# The highest price of anarchy that `costshare hunt` found for enforcer-stochastic: 14.47.
# docs/explanation/findings.md gives the command, and the upper bound.

machines:
  - {steps: [[4, 13], [30, 128], [5, 159]]}
  - {steps: [[36, 114]]}
  - {steps: [[21, 83], [19, 94], [5, 146]]}
  - {steps: [[5, 29], [8, 288], [24, 542]]}
  - {steps: [[13, 31], [8, 124]]}
  - {steps: [[17, 2], [29, 32]]}
users: 40
enforcers: [u1, u2, u3]
mechanism: enforcer-stochastic
