# Mixed sizes on 60 real servers: jobs that may go anywhere crowd out those that may not.
# Under `flat` all 250 jobs fit in every equilibrium, and under `incremental` in none.
# The fleet is that of datacenter.yaml, and the mix of jobs is made up.
machines: datacenter.csv
users:
  - {name: train, count: 10, size: 16, machines: [x3550-x5670, x3550-x5675]}
  - {name: database, count: 20, size: 8}
  - {name: batch, count: 40, size: 4}
  - {name: web, count: 80, size: 2, machines: [ml110-g4, ml110-g5, x3250-x3470, x3250-x3480]}
  - {name: cron, count: 100, machines: [ml110-g4, ml110-g5, x3250-x3470, x3250-x3480]}
seed: 1
mechanisms: [flat, equal, incremental, shapley]
