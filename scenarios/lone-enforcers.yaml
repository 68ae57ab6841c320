# A counterexample to the paper's lemma that d ≥ 3 enforcers charge at most (d + 3) C(A).
# Three enforcers sit alone on m1, m2 and m3; the charge is 68, and (d + 3) C(A) is 66.

machines:
  - {cost: 1, capacity: 4, count: 3}
  - {steps: [[5, 1], [9, 3], [13, 7], [4, 8]]}
users: 40
enforcers: [u1, u2, u3]
mechanism: enforcer-stochastic
