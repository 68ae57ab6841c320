# The highest price of anarchy that `costshare hunt` found for enforcer-capacitated: 7.11.
# docs/explanation/findings.md gives the command, and the upper bound.

machines:
  - {steps: [[10, 92]]}
  - {steps: [[26, 443]]}
  - {steps: [[9, 91]]}
  - {steps: [[30, 97]]}
  - {steps: [[6, 3]]}
  - {steps: [[4, 42]]}
users: 30
enforcers: [u1, u2]
mechanism: enforcer-capacitated
