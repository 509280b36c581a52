"""The name under which pickles find the result of `compare`."""

from rledtw._pairs.compare import Comparison

__all__ = ["Comparison"]
