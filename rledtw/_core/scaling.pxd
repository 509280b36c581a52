from rledtw._core.job cimport Job


cdef int rescale(Job* job) except? -1 nogil
cdef double to_total(const Job* job, double distance, int shift) noexcept nogil
cdef double to_distance(const Job* job, double total, int shift) noexcept nogil
cdef bint underflowed(const Job* job, double total, int shift) noexcept nogil
cdef int refuse_range(bint too_large) except -1 nogil
