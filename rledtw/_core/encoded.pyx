"""Runs in the form that the kernels read, made from samples or from other runs."""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.string cimport memcmp

from rledtw._core.series cimport describe, same
from rledtw._tuning.engine cimport CHUNK, FLAT_STRETCH


cdef inline bint is_flat(const double* values, i64 count, i64 channels) noexcept nogil:
    """Whether some samples all have the bits of the one before them."""
    return memcmp(values - channels, values, count * channels * sizeof(double)) == 0


cdef inline i64 count_changes(const double* values, i64 count, i64 channels) noexcept nogil:
    cdef i64 i, changes = 0
    for i in range(count):
        changes += not same(values + i * channels, values + (i - 1) * channels, channels)
    return changes


cdef i64 find_changes(const double* values, i64 count, i64 channels, char* busy) except -1:
    """Count the runs in samples. Mark each FLAT_STRETCH after the first sample that begins any."""
    cdef i64 at = 1, part, changes, runs = 1
    while at < count:
        part = min(FLAT_STRETCH, count - at)
        changes = 0
        if not is_flat(values + at * channels, part, channels):
            changes = count_changes(values + at * channels, part, channels)
        busy[at // FLAT_STRETCH] = changes > 0
        runs += changes
        at += FLAT_STRETCH
        if at % CHUNK == 1:
            PyErr_CheckSignals()
    return runs


cdef inline void copy_sample(const double* sample, i64 channels, double* out) noexcept nogil:
    cdef i64 channel
    # Adding zero turns -0.0 into 0.0: equal series, equal bytes.
    out[0] = sample[0] + 0.0
    for channel in range(1, channels):
        out[channel] = sample[channel] + 0.0


cdef int write_changes(
    const double* values, i64 count, i64 channels, const char* busy, i64 runs,
    double* merged, i64* ends,
) except -1:
    """Write the runs that `find_changes` counted, reading only the stretches it marked."""
    cdef i64 i, at = 1, made = 1
    copy_sample(values, channels, merged)
    ends[0] = 0
    while at < count:
        for i in range(at, min(at + FLAT_STRETCH, count) if busy[at // FLAT_STRETCH] else at):
            if made == runs:
                break
            # Written in any case and kept if it is new, so that there is no branch to guess.
            ends[made] = i
            copy_sample(values + i * channels, channels, merged + made * channels)
            made += not same(values + i * channels, values + (i - 1) * channels, channels)
        at += FLAT_STRETCH
        if at % CHUNK == 1:
            PyErr_CheckSignals()
    ends[runs] = count
    if made < runs:
        raise ValueError("the series was changed while it was being encoded")
    return 0


cdef i64 merge_runs(
    const double* values, const i64* lengths, i64 count, i64 channels,
    double* merged, i64* ends,
) except -1:
    """Count the runs once equal and empty ones are merged; write them if `merged` is given."""
    cdef i64 i, runs = 0, size = 0
    cdef const double* last = NULL
    for i in range(count):
        if i % CHUNK == CHUNK - 1:
            PyErr_CheckSignals()
        if lengths[i] and (last == NULL or not same(values, last, channels)):
            last = values
            if merged:
                ends[runs] = size
                copy_sample(values, channels, merged + runs * channels)
            runs += 1
        size += lengths[i]
        values += channels
    if merged:
        ends[runs] = size
    return runs


@cython.freelist(8)
cdef class Encoded:
    """Immutable runs, with the statistics that the dispatcher needs.

    Whoever makes one must look at `finite`.
    """

    def __reduce__(self):
        # For workers of the same version. What users store is a `Runs`.
        return restore, (self.values, self.ends, self.series.channels)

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
    def gcd(self):
        return self.series.gcd

    def fits_table(self, i64 states):
        """Whether every value is one of the codes 0 .. states - 1."""
        return self.series.integer and self.series.lowest >= 0 and self.series.largest < states

    @property
    def finite(self):
        return self.series.largest < INFINITY


cdef Encoded with_room(i64 runs, i64 channels):
    cdef Encoded encoded = Encoded.__new__(Encoded)
    encoded.values = PyBytes_FromStringAndSize(NULL, 8 * runs * channels)
    encoded.ends = PyBytes_FromStringAndSize(NULL, 8 * (runs + 1))
    return encoded


cdef inline double* values_of(Encoded encoded) noexcept:
    return <double*><char*>encoded.values


cdef inline i64* ends_of(Encoded encoded) noexcept:
    return <i64*><char*>encoded.ends


cdef Encoded completed(Encoded encoded, i64 channels):
    encoded.series.values = values_of(encoded)
    encoded.series.ends = ends_of(encoded)
    encoded.series.runs = len(encoded.ends) // 8 - 1
    encoded.series.size = encoded.series.ends[encoded.series.runs]
    encoded.series.channels = channels
    describe(&encoded.series)
    return encoded


def restore(bytes values not None, bytes ends not None, i64 channels):
    cdef Encoded encoded = Encoded.__new__(Encoded)
    encoded.values, encoded.ends = values, ends
    return completed(encoded, channels)


cdef Encoded encode_runs(const double* values, const i64* lengths, i64 count, i64 channels):
    """The series of `count` runs, whose lengths are not negative and not all 0."""
    cdef i64 runs = merge_runs(values, lengths, count, channels, NULL, NULL)
    cdef Encoded encoded = with_room(runs, channels)
    merge_runs(values, lengths, count, channels, values_of(encoded), ends_of(encoded))
    return completed(encoded, channels)


def from_runs(const double[::1] values not None, const i64[::1] lengths not None):
    """A series from flat values, a row of channels for each of the checked lengths."""
    cdef i64 count = lengths.shape[0]
    return encode_runs(&values[0], &lengths[0], count, values.shape[0] // count)


cdef Encoded encode_samples(const double* values, i64 count, i64 channels):
    """The series of `count` samples, at least one. The values are copied, not checked."""
    cdef char[64] few
    cdef char* busy = few
    if count // FLAT_STRETCH >= sizeof(few):
        marks = PyBytes_FromStringAndSize(NULL, count // FLAT_STRETCH + 1)
        busy = <char*>marks
    # Counting first bounds the memory by the runs, not the samples.
    cdef i64 runs = find_changes(values, count, channels, busy)
    cdef Encoded encoded = with_room(runs, channels)
    write_changes(values, count, channels, busy, runs, values_of(encoded), ends_of(encoded))
    return completed(encoded, channels)


def from_samples(const double[::1] values not None, i64 count, i64 channels):
    """A list of the series in flat values, each `count` samples of some channels."""
    cdef i64 index
    made = []
    for index in range(values.shape[0] // (count * channels)):
        made.append(encode_samples(&values[index * count * channels], count, channels))
        PyErr_CheckSignals()
    return made
