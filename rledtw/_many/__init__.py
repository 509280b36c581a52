"""Distances between many series."""
