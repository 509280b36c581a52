"""`Runs` and collections of them: how they are made, cut and joined."""
