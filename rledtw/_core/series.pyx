"""Series in the form that the kernels read."""

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy

from rledtw._core.job cimport Job, Series, gcd, greater, i64, lesser, run_length
from rledtw._core.space cimport CHUNK, allocate, tick


cdef inline bint same(const double* a, const double* b, i64 channels) noexcept nogil:
    cdef i64 channel
    if channels == 1:
        return a[0] == b[0]
    for channel in range(channels):
        if a[channel] != b[channel]:
            return False
    return True


cdef i64 merge_runs(
    const double* values, const i64* lengths, i64 count, i64 channels,
    double* merged, i64* ends,
) except -1:
    """Count the runs, and write them too unless `merged` is NULL."""
    cdef i64 i, channel, runs = 0, size = 0
    cdef const double* last = NULL
    for i in range(count):
        if i % CHUNK == CHUNK - 1:
            PyErr_CheckSignals()
        if lengths == NULL or lengths[i]:
            if last == NULL or not same(values, last, channels):
                last = values
                if merged:
                    ends[runs] = size
                    for channel in range(channels):
                        # Adding zero turns -0.0 into 0.0: equal series, equal bytes.
                        merged[runs * channels + channel] = values[channel] + 0.0
                runs += 1
            size += lengths[i] if lengths else 1
        values += channels
    if merged:
        ends[runs] = size
    return runs


cdef class Encoded:
    """Immutable runs, with the statistics that the dispatcher needs.

    `values` is flat, `channels` to a row, and not empty. `lengths` has been
    checked, or is None for one sample a row. The caller must look at `finite`.
    """

    def __cinit__(
        self, const double[::1] values not None, i64 channels, const i64[::1] lengths=None
    ):
        cdef i64 count = values.shape[0] // channels
        cdef const i64* sizes = NULL
        if lengths is not None:
            sizes = &lengths[0]
        # Counting first bounds the memory by the runs, not the samples.
        cdef i64 runs = merge_runs(&values[0], sizes, count, channels, NULL, NULL)
        self.values = PyBytes_FromStringAndSize(NULL, 8 * runs * channels)
        self.ends = PyBytes_FromStringAndSize(NULL, 8 * (runs + 1))
        cdef double* merged = <double*>PyBytes_AS_STRING(self.values)
        cdef i64* ends = <i64*>PyBytes_AS_STRING(self.ends)
        merge_runs(&values[0], sizes, count, channels, merged, ends)
        self.series.values = merged
        self.series.ends = ends
        self.series.runs = runs
        self.series.size = ends[runs]
        self.series.channels = channels
        describe(&self.series)

    def __sizeof__(self):
        return sizeof(Series) + self.values.__sizeof__() + self.ends.__sizeof__()

    @property
    def runs(self):
        return self.series.runs

    @property
    def size(self):
        return self.series.size

    @property
    def channels(self):
        return self.series.channels

    @property
    def finite(self):
        return self.series.largest < INFINITY


cdef void describe(Series* series) noexcept nogil:
    """Fill in the statistics."""
    cdef i64 i, runs = series.runs, channels = series.channels, inner = 0
    cdef double size, largest = 0, smallest = INFINITY
    cdef bint whole = True, undefined = False
    for i in range(runs * channels):
        size = fabs(series.values[i])
        undefined |= size != size
        largest = greater(size, largest)
        smallest = lesser(size if size else INFINITY, smallest)
        if whole and size < 4503599627370496.0:
            whole = size == <double><i64>size
    series.largest = INFINITY if undefined else largest
    series.smallest = smallest
    series.whole = whole

    series.two_valued = True
    for i in range(2, runs):
        if not same(
            series.values + i * channels, series.values + (i - 2) * channels, channels
        ):
            series.two_valued = False
            break

    for i in range(1, runs - 1):
        inner = gcd(run_length(series, i), inner)
        if inner == 1:
            break
    series.inner_gcd = inner
    series.gcd = gcd(gcd(run_length(series, 0), inner), run_length(series, runs - 1))
    series.layout = 0


cdef i64 run_at(const Series* series, i64 sample) noexcept nogil:
    """The run that holds a sample."""
    cdef i64 middle, low = 0, high = series.runs - 1
    while low < high:
        middle = (low + high) // 2
        if series.ends[middle + 1] <= sample:
            low = middle + 1
        else:
            high = middle
    return low


cdef int excerpt(
    Job* job, Series* series, i64 start, i64 stop, bint backwards
) except -1 nogil:
    """Replace `series` by a scratch copy of samples start .. stop - 1."""
    cdef i64 first = run_at(series, start), last = run_at(series, stop - 1)
    cdef i64 i, source, channel, runs = last - first + 1, channels = series.channels
    cdef double* values = <double*>allocate(job, runs * channels, sizeof(double))
    cdef i64* ends = <i64*>allocate(job, runs + 1, sizeof(i64))
    for i in range(runs):
        source = last - i if backwards else first + i
        for channel in range(channels):
            values[i * channels + channel] = series.values[source * channels + channel]
        ends[i] = (
            stop - series.ends[source + 1] if backwards else series.ends[source] - start
        )
        tick(job, 20 * channels)
    ends[0] = 0
    ends[runs] = stop - start
    series.values = values
    series.ends = ends
    series.runs = runs
    series.size = stop - start
    describe(series)
    return 0


cdef int expand(
    Job* job, const Series* series, i64 channel, double* out, i64 stride
) except -1 nogil:
    """Write one channel's samples `stride` apart, and up to OVERRUN copies of the last."""
    cdef i64 first = 0, channels = series.channels
    while first < series.runs:
        if series.runs < series.size:
            expand_runs(job, series, channel, out, stride, first)
        elif channels == 1 and stride == 1:
            memcpy(out + first, series.values + first, 8 * min(<i64>CHUNK, series.runs - first))
        else:
            copy_samples(series.values + channel, channels, out, stride, first, series.runs)
        tick(job, 4 * min(<i64>CHUNK, series.runs))
        first += CHUNK
    return 0


cdef inline void copy_samples(
    const double* values, i64 channels, double* out, i64 stride, i64 first, i64 count
) noexcept nogil:
    cdef i64 i
    for i in range(first, min(count, first + CHUNK)):
        out[i * stride] = values[i * channels]


cdef inline int expand_runs(
    Job* job, const Series* series, i64 channel, double* out, i64 stride, i64 first
) except -1 nogil:
    cdef const i64* ends = series.ends
    cdef i64 i, at, stop
    cdef double value
    for i in range(first, min(series.runs, first + CHUNK)):
        value = series.values[i * series.channels + channel]
        at, stop = ends[i], ends[i + 1]
        # Four at a time: most runs then take one turn, and no branch is guessed wrong.
        while True:
            out[at * stride] = out[(at + 1) * stride] = value
            out[(at + 2) * stride] = out[(at + 3) * stride] = value
            at += 4
            if at >= stop:
                break
            if at % CHUNK < 4:
                tick(job, 4 * CHUNK)
    return 0
