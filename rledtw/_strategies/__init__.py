"""The exact algorithms. Each has `solve(job)` and `estimate(shape, out)`."""
