"""The morphological opening of a series, on its runs."""

from libc.math cimport INFINITY

from rledtw._core.encoded cimport Encoded
from rledtw._core.problem cimport Series, i64
from rledtw._core.scratch cimport Workspace, allocate, open_workspace, tick

import numpy as np


def opening(Encoded x, i64 width):
    """For each run and channel, the highest level that holds there for `width` samples."""
    found = np.empty((x.series.runs, x.series.channels))
    cdef double[:, ::1] out = found
    cdef Workspace workspace = open_workspace(None)
    cdef const Series* series = &x.series
    # A stack of rising levels, each with the run from which the series has not been under it.
    cdef double* levels = <double*>allocate(&workspace.scratch, series.runs, sizeof(double))
    cdef i64* firsts = <i64*>allocate(&workspace.scratch, 2 * series.runs, sizeof(i64))
    cdef i64* waiting = firsts + series.runs  # a stack of the runs that have no level yet
    cdef i64 channel, i, first, depth, count
    cdef double value
    width = min(width, series.size)
    with nogil:
        for channel in range(series.channels):
            depth = count = 0
            for i in range(series.runs + 1):
                first, value = i, -INFINITY
                if i < series.runs:
                    value = series.values[i * series.channels + channel]
                while depth and levels[depth - 1] >= value:
                    depth -= 1
                    first = firsts[depth]
                    if series.ends[i] - series.ends[first] >= width:
                        while count and waiting[count - 1] >= first:
                            count -= 1
                            out[waiting[count], channel] = levels[depth]
                if i < series.runs:
                    levels[depth], firsts[depth], waiting[count] = value, first, i
                    depth, count = depth + 1, count + 1
                tick(workspace.scratch.thread, 10)
    return found
