"""Files with a series in each row, and writing."""
