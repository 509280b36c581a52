"""Every number that steers speed: fitted in rates.py, or set by hand with its reason."""
