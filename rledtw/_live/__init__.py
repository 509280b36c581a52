"""The classes of `rledtw.live`."""
