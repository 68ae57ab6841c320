# How many enforcers are best? With too few, users can settle on the dear `snare` machines;
# with too many, the enforcers themselves are overcharged. Run it with `sweep`.
machines:
  - {name: rest, count: 2, cost: 1, capacity: 4}
  - {name: big, cost: 4, capacity: 100}
  - {name: snare, count: 20, cost: 5, capacity: 4}
users: {count: 80, probability: 0.6}
mechanism: enforcer-stochastic
sweep:
  enforcers: 0..24 step 2
