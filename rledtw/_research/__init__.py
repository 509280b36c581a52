"""Tools for comparing algorithms."""
