"""Lower and upper bounds on a total, and the pruning that rests on them."""
