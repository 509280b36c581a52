"""Compiled machinery below the strategies: types, memory, rows, bounds, vector loops."""
