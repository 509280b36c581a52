"""Logs that keep coming: what is running now, and when has a pattern occurred?"""

from rledtw._live.matcher import Matcher
from rledtw._live.tracker import Guess, Tracker

__all__ = ["Guess", "Matcher", "Tracker"]
