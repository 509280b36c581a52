"""Square blocks: O(kl) when the runs are equally long, and exact on any input.

Dividing all run lengths and the window by their gcd divides the total by it, so
the full table of the shorter series is enough. On equal runs that is Blocked DTW.
"""

cimport rledtw._strategies.full as full
from rledtw._core.problem cimport i64
from rledtw._model.shape cimport common_divisor, shrink_job


cdef double solve(Job* job) except -1 nogil:
    """The total cost, as `full` gives it. It leaves the job shrunk by the gcd."""
    cdef i64 divisor = common_divisor(job)
    shrink_job(job, divisor)
    return full.solve(job) * divisor
