"""What asv tracks."""

import os

# Every benchmark is on one thread, unless it passes `workers`.
os.environ["OMP_NUM_THREADS"] = "1"
