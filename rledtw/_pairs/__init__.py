"""The functions of one pair of series."""
