cdef int active_set  # a place in IN_EACH_SET of simd/sets.h
cdef int lanes
