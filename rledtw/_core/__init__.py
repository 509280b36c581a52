"""The problem, scratch memory, and the two forms of a row."""
