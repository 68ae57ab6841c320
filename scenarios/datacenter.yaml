# 800 jobs on 60 real servers, where the cost is power in watts.
# The curves are published SPECpower_ssj2008 results, from the Standard Performance
# Evaluation Corporation (SPEC), as CloudSim lists them. The CSV file gives each result's id.
# A server has four job slots to a core, and draws nothing while it is empty.
# No mechanism is named: `costshare simulate` uses enforcer, `costshare compare` tries all.

machines: datacenter.csv
users: 800
seed: 1
