"""The algorithms. Each of these modules declares its STRATEGY: see strategy.pxd."""

# Users choose these by name.
METHODS = ("full", "boundary", "kappa", "square", "frontier", "tree")
# Only "auto" takes these.
SHORTCUTS = ("reduced", "binary", "diagonal", "corridor", "hybrid")
