"""Cells of text, as numbers and as times."""
