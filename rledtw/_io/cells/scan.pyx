"""The loops over the bytes of a text table.

Each takes only what is plain, and leaves the rest to the careful code in Python.
A column is the start and the stop of each of its cells in some bytes.
"""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport uint64_t
from libc.string cimport memchr, memcmp, memcpy

from rledtw._core.problem cimport i64

cdef extern from "Python.h":
    double PyOS_string_to_double(const char* text, char** end, void* overflow) except? -1

ctypedef unsigned char byte

cdef extern from "words.h" nogil:
    const byte* cell_stop(const byte* at, const byte* end, byte mark, byte other) noexcept
    const byte* take_digits(const byte* at, const byte* stop, uint64_t* number) noexcept

cdef enum:
    LONGEST = 64  # bytes in a number or a time

# What `numbers` makes of a cell.
cpdef enum:
    OTHER = 0
    WHOLE = 1
    FRACTION = 2

cdef i64 SECOND = 10 ** 9
cdef double EXACT = 2.0 ** 53
cdef double[23] TENS = [float(10 ** power) for power in range(23)]


cdef inline bint is_digit(byte letter) noexcept nogil:
    return <byte>(letter - c'0') < 10


cdef inline bint is_space(byte letter) noexcept nogil:
    return letter == c' ' or letter == c'\t'


cdef inline bint may_be_no_row(const byte* at) noexcept nogil:
    """Whether a line may be empty or a comment."""
    while is_space(at[0]) or at[0] == c',' or at[0] == c';' or at[0] == c'|':
        at += 1
    return at[0] == c'\n' or at[0] == c'#' or at[0] == 0xC2 or at[0] == 0xA0


def count_lines(bytes data not None):
    cdef const byte* text = data
    cdef i64 first, count = 0, size = len(data)
    cdef byte at, some
    for first in range(0, size, 240):  # a byte holds so many, and so the loop is vectorised
        some = 0
        for at in range(min(240, size - first)):
            some += text[first + at] == c'\n'
        count += some
    return count


def split(
    bytes data not None, byte mark, bint merged, i64 fewest, const i64[::1] slots,
    i64[:, ::1] starts, i64[:, ::1] stops, byte[::1] plain,
):
    """Find the cells of each line of `data`, which ends with a line break.

    A line is `plain` if it has `fewest` cells or more, and none beyond `slots` that holds
    anything. Cell i goes to row `slots[i]` of `starts` and `stops` unless that is negative,
    and -2 says that it has to be empty. If marks are `merged`, several in a row are one.
    """
    cdef const byte* text = data
    cdef const byte* end = text + len(data)
    cdef const byte* at = text
    cdef const byte* first
    cdef const byte* last
    cdef byte other = c'\t' if mark == c' ' else mark
    cdef i64 line, cell, slot, width = slots.shape[0]
    cdef bint fine
    with nogil:
        for line in range(plain.shape[0]):
            cell, fine = 0, is_digit(at[0]) or not may_be_no_row(at)
            while fine:
                while is_space(at[0]) and (merged or at[0] != mark):
                    at += 1
                first = at
                if at[0] == c'"':
                    first, last = at + 1, cell_stop(at + 1, end, c'"', c'"')
                    fine = last[0] == c'"'
                    at = last + fine
                    fine &= at[0] == mark or at[0] == c'\n'
                    while first < last and is_space(first[0]):
                        first += 1
                else:
                    last = at = cell_stop(at, end, mark, other)
                while last > first and is_space((last - 1)[0]):
                    last -= 1
                slot = slots[cell] if cell < width else -2
                if slot >= 0:
                    starts[slot, line], stops[slot, line] = first - text, last - text
                fine &= slot != -2 or first == last
                cell += first < last or not merged
                if at[0] == c'\n':
                    break
                at += 1
            plain[line] = fine and cell >= fewest
            for cell in range(cell, width):
                if slots[cell] >= 0:
                    starts[slots[cell], line] = stops[slots[cell], line] = 0
            if at[0] != c'\n':
                at = <const byte*>memchr(at, c'\n', end - at)
            at += 1


def numbers(
    bytes data not None, const i64[::1] starts, const i64[::1] stops, byte point,
    double[::1] floats, i64[::1] integers, byte[::1] kinds,
):
    """Read the cells that are digits with at most a sign and a decimal `point`.

    Whole numbers go to `integers`, and those that float64 holds exactly to `floats` too.
    """
    cdef const byte* text = data
    cdef const byte* at
    cdef const byte* stop
    cdef char[LONGEST] copy
    cdef uint64_t digits
    cdef i64 row, count, before, size
    cdef bint negative
    for row in range(starts.shape[0]):
        at, stop = text + starts[row], text + stops[row]
        kinds[row], size = OTHER, stop - at
        if not 0 < size < LONGEST:
            continue
        negative = at[0] == c'-'
        at += negative
        digits, before = 0, -1
        at = take_digits(at, stop, &digits)
        if at < stop and at[0] == point:
            before = size - negative - (stop - at)
            at = take_digits(at + 1, stop, &digits)
        count = size - negative - (before >= 0)
        if at < stop or not count:
            continue
        if before < 0:
            if count < 20 and digits < 1ULL << 62:
                integers[row] = -<i64>digits if negative else <i64>digits
                floats[row], kinds[row] = <double>integers[row], WHOLE
            continue
        if count < 20 and digits < 1ULL << 53:  # both are exact, so the division rounds once
            floats[row] = <double>digits / TENS[count - before] * (-1 if negative else 1)
        else:
            memcpy(copy, stop - size, size)
            copy[negative + before], copy[size] = c'.', 0
            floats[row] = PyOS_string_to_double(copy, NULL, NULL)
        kinds[row] = FRACTION if -EXACT < floats[row] < EXACT else OTHER


cdef inline i64 two_digits(byte* at, byte* stop) noexcept nogil:
    """The minutes or seconds after a colon, or -1."""
    if at + 3 > stop or at[0] != c':' or <byte>(at[1] - c'0') > 5 or not is_digit(at[2]):
        return -1
    return 10 * (at[1] - c'0') + at[2] - c'0'


cdef i64 take_minutes(byte* text, i64 size) noexcept nogil:
    """Turn a time into its whole hour, and give the nanoseconds since then."""
    cdef byte* stop = text + size
    cdef byte* at = <byte*>memchr(text, c':', size)
    if at == NULL or at == text or not is_digit((at - 1)[0]):
        return 0
    cdef byte* hour = at - 2 if at - 1 > text and is_digit((at - 2)[0]) else at - 1
    if hour > text and ((hour - 1)[0] in b"+-"):  # of a zone
        return 0
    cdef i64 minutes = two_digits(at, stop), seconds = two_digits(at + 3, stop)
    cdef bint goes_on = at + 3 < stop and (at[3] in b".,:" or is_digit(at[3]))
    if minutes < 0 or (seconds < 0 and goes_on) or (hour[0] == c'2' and hour[1] == c'4'):
        return 0
    at[1] = at[2] = c'0'
    if seconds < 0:
        return minutes * 60 * SECOND
    at[4] = at[5] = c'0'
    cdef i64 worth = SECOND // 10, since = (60 * minutes + seconds) * SECOND
    at += 6
    if at < stop and (at[0] == c'.' or at[0] == c','):
        while at + 1 < stop and is_digit(at[1]):
            since, worth = since + (at[1] - c'0') * worth, worth // 10
            at[1] = c'0'
            at += 1
    return since


@cython.final
cdef class Spellings:
    """The distinct cells of a column, in the order in which they came."""

    cdef dict codes
    cdef readonly list cells

    def __init__(self):
        self.codes, self.cells = {}, []

    cdef inline bint is_at(self, i64 code, const byte* cell, i64 size):
        if not 0 <= code < len(self.cells):
            return False
        cdef bytes known = <bytes>self.cells[code]
        return len(known) == size and not memcmp(<const char*>known, cell, size)

    def code(
        self, bytes data not None, const i64[::1] starts, const i64[::1] stops,
        i64[::1] codes, i64[::1] since=None,
    ):
        """Give each cell its place in `cells`, adding those that are new.

        With `since`, the cells are times. Each then counts as its whole hour, and the
        nanoseconds after that go there.
        """
        cdef const byte* text = data
        cdef const byte* cell
        cdef byte[LONGEST] copy
        cdef i64 row, size, code = -1
        cdef bint timed = since is not None
        for row in range(starts.shape[0]):
            cell, size = text + starts[row], stops[row] - starts[row]
            if timed:
                since[row] = 0
                if size < LONGEST:
                    cell = <byte*>memcpy(copy, cell, size)
                    since[row] = take_minutes(copy, size)
            # Most cells repeat the one before, or come in the same turn as they did at first.
            if not self.is_at(code, cell, size):
                code += 1
                if not self.is_at(code, cell, size):
                    key = PyBytes_FromStringAndSize(<const char*>cell, size)
                    code = self.codes.setdefault(key, len(self.cells))
                    if code == len(self.cells):
                        self.cells.append(key)
            codes[row] = code
