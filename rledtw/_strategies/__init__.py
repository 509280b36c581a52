"""The exact algorithms, each with a `solve(job)` that gives the total cost."""
