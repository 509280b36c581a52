"""Exact Dynamic Time Warping on run-length encoded time series."""

from rledtw._options import METHODS
from rledtw._pair import bounds, distance, kappa
from rledtw._plan import plan
from rledtw._runs import Runs, encode

__version__ = "0.1.0"

__all__ = ["METHODS", "Runs", "bounds", "distance", "encode", "kappa", "plan"]
