# The paper's mechanism for users who each come with some probability.
# It chooses enough enforcers that three or more come on most days.
# `costshare simulate` draws one day; `costshare solve` gives the expected price of anarchy.

machines:
  - {name: small, steps: [[4, 1], [4, 5]]}
  - {name: medium, steps: [[4, 2], [4, 7]]}
  - {name: large, steps: [[8, 9]]}
users: {count: 9, probability: 0.8}
mechanism: enforcer-stochastic
seed: 1
