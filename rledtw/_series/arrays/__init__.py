"""From what a caller passes, of any library, to arrays of numbers or of codes."""
