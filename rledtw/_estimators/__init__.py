"""The estimators behind `rledtw.sklearn`."""

from rledtw._system import extras

extras.load("sklearn", "sklearn")
