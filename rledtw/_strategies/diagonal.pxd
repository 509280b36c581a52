from libc.stdint cimport uint8_t

from rledtw._core.problem cimport Problem, i64
from rledtw._core.scratch cimport Scratch
from rledtw._model.cost_model cimport Estimate
from rledtw._model.shape cimport Shape


cdef enum Move:
    DIAGONALLY
    ALONG_X
    ALONG_Y


# The vectors that a stage of steps computed, and where it recorded their moves.
cdef struct Stage:
    i64 first
    i64 count
    uint8_t* moves


# The move by which a best path enters each cell.
cdef struct Moves:
    Stage* stages
    i64 base  # the early diagonal of slot 0
    i64 first_step


cdef double sweep(const Problem* p, Scratch* s, Moves* moves) except -1 nogil
cdef Move move_into(const Moves* moves, i64 row, i64 column) noexcept nogil
cdef void estimate(const Shape* shape, Estimate* out) noexcept nogil
