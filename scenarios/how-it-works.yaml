# Two machines run, for 10, where `big` alone would do, for 6.
# Under `equal` nobody gains by moving. Under `enforcer` only an enforcer does, and her move
# sets off the others until `small` is empty.
machines:
  - {name: small, cost: 4, capacity: 4}
  - {name: big, cost: 6, capacity: 8}
users: [ada, bea, cleo, dora, eva, fay, gia, hana]
enforcers: [gia, hana]
mechanisms: [enforcer, equal]
dynamics:
  scheduler: round-robin
  start: [small, big, small, small, small, big, big, big]
