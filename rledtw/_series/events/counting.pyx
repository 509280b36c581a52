"""A stable sort of ids in linear time, which NumPy has only for 16 bits."""

from rledtw._core.problem cimport i64


def sort(const i64[::1] ids, i64 least, i64[::1] places, i64[::1] order):
    """Fill `order`. `places` has a zero for each id from the `least` to the greatest."""
    cdef i64 row, count, before = 0
    with nogil:
        for row in range(ids.shape[0]):
            places[ids[row] - least] += 1
        for row in range(places.shape[0]):
            count, places[row] = places[row], before
            before += count
        for row in range(ids.shape[0]):
            order[places[ids[row] - least]] = row
            places[ids[row] - least] += 1
