# A free machine, on which the paper's footnote would let the enforcers hide.
# Here a zero cost counts as an infinitesimal, and every equilibrium has the plan's loads.

machines:
  - {cost: 0, capacity: 4}
  - {cost: 2, capacity: 4}
  - {cost: 3, capacity: 6}
users: 8
enforcers: [u1, u2]
mechanism: enforcer-capacitated
