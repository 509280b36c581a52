from rledtw._core.problem cimport i64


# What an average is to be fitted to, in stretches of its samples. Each has a row of
# doubles: where it stops, its weight a sample, and the weighted sum of each channel.
cdef enum:
    STOP
    WEIGHT
    SUMS


cdef struct Targets:
    double* rows
    i64 count
    i64 width  # SUMS + channels
