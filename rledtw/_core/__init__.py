"""Compiled machinery shared by the strategies."""
