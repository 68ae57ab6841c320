"""The processor time of one simulation, from loading to a verified equilibrium, in a new process.

python benchmarks/one_run.py MACHINES MECHANISM [sized|unit]
"""

import sys
import time

from fleets import half_full, mixed_jobs
from users_rules import RetypedSeats, RetypedShares

import costshare.model.scheduling  # noqa: F401  (Mesa's import is start-up)
from costshare import simulate

if __name__ == "__main__":
    machines, mechanism, *shape = sys.argv[1:]
    if shape:
        scenario = mixed_jobs(100 * int(machines), sized=shape == ["sized"])
    else:
        scenario = half_full(int(machines))
    start = time.process_time()
    run = simulate(scenario, mechanism, plugins=[RetypedSeats, RetypedShares])
    print(time.process_time() - start, run.moves)
    sys.exit(run.status != "equilibrium")
