"""Times, steps and zones as exact numbers, and the clock of a series."""
