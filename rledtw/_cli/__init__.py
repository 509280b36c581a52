"""The `rledtw` command."""
