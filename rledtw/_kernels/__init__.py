"""The vector loops, and the sweeps that drive them."""
