"""The name under which pickles find the result of `plan`."""

from rledtw._pairs.plan import Plan

__all__ = ["Plan"]
