"""The machine and the process: memory, cores, progress bars, warnings and extras."""
