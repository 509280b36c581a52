from rledtw._core.problem cimport Job


cdef bint fits_integers(const Job* job) noexcept nogil
cdef double expected_parts(const Job* job) noexcept nogil
cdef double take_weight_out(Job* job) noexcept nogil
cdef double round_penalty(Job* job) noexcept nogil
cdef double restate_in_integers(Job* job) except -1 nogil
