"""Compiled jobs that choose and run the strategies."""
