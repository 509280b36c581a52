cdef int active_set  # a place in IN_EACH_SET of sets.h
cdef int lanes
