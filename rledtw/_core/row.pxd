from rledtw._core.job cimport Job, i64


# The last finished row of the table, with an entry for each diagonal.
cdef struct Row:
    double* table  # table[d], with room to spare around the window
    i64 first  # everything outside first .. last is infinite
    i64 last
    double limit  # entries above this may be dropped


cdef int open_row(Job* job, Row* row, double limit) except -1 nogil
cdef int reset_row(Job* job, Row* row) except -1 nogil
cdef int narrow(Job* job, Row* row, i64 first, i64 last) except -1 nogil
cdef int trim(Job* job, Row* row) except -1 nogil
cdef double row_memory(double diagonals) noexcept nogil
