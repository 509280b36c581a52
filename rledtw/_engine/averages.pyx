"""The first half of a round of DBA: what each sample of an average is matched with.

Along an alignment's corners, the sum and the number of the matched values are constant
in stretches (_engine/targets.pxd). Targets are only ever added, in a fixed order, so the
result does not depend on how the work is shared out.
"""

from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdlib cimport free
from libc.string cimport memcpy

from rledtw._core.corners cimport Cell, Path
from rledtw._core.encoded cimport Encoded
from rledtw._core.problem cimport Problem, Series, i64, lesser
from rledtw._core.scratch cimport Buffer, Scratch, Workspace, open_workspace, reserve, tick
from rledtw._engine.dispatch cimport set_up
from rledtw._engine.options cimport Options
from rledtw._engine.path cimport find_path
from rledtw._engine.targets cimport STOP, SUMS, Targets, WEIGHT


cdef class Sum:
    """Targets that are added as a binary counter does, so each row is merged log N times."""

    cdef Buffer buffers[66]
    cdef i64 counts[66]
    cdef int depth
    cdef i64 added, width

    def __dealloc__(self):
        cdef int level
        for level in range(66):
            free(self.buffers[level].data)

    cdef double* room(self, int level, i64 count) except NULL nogil:
        cdef Buffer* buffer = &self.buffers[level]
        if buffer.size < count * self.width * sizeof(double):
            reserve(buffer, count * self.width, sizeof(double))
        return <double*>buffer.data

    cdef inline Targets held(self, int level) noexcept nogil:
        return Targets(<double*>self.buffers[level].data, self.counts[level], self.width)

    cdef int add(self, i64 count) except -1 nogil:
        """Take the targets that have been written to the room at `depth`."""
        self.counts[self.depth] = count
        self.depth += 1
        self.added += 1
        cdef i64 carries = self.added
        while carries % 2 == 0:
            self.merge_last()
            carries //= 2
        return 0

    cdef int merge_last(self) except -1 nogil:
        cdef Targets one = self.held(self.depth - 2), other = self.held(self.depth - 1)
        cdef double* out = self.room(self.depth, one.count + other.count)
        cdef const double* end = one.rows + one.count * self.width
        cdef double* row = out
        cdef i64 column
        while one.rows < end:  # both stop at the same sample
            row[<int>STOP] = lesser(one.rows[<int>STOP], other.rows[<int>STOP])
            for column in range(WEIGHT, self.width):
                row[column] = one.rows[column] + other.rows[column]
            one.rows += self.width * (one.rows[<int>STOP] == row[<int>STOP])
            other.rows += self.width * (other.rows[<int>STOP] == row[<int>STOP])
            row += self.width
        self.depth -= 1
        self.counts[self.depth - 1] = (row - out) // self.width
        self.buffers[self.depth - 1], self.buffers[self.depth + 1] = (
            self.buffers[self.depth + 1], self.buffers[self.depth - 1]
        )
        return 0

    cdef bytes total(self):
        with nogil:
            while self.depth > 1:
                self.merge_last()
        return PyBytes_FromStringAndSize(
            <char*>self.buffers[0].data, self.counts[0] * self.width * sizeof(double)
        )


# A walk along a path, which writes a target for each stretch of the average.
cdef struct Walk:
    Targets out
    const Series* series
    i64 run  # of the series
    double weight


cdef inline void open_target(Walk* walk, i64 stop) noexcept nogil:
    cdef double* row = walk.out.rows + walk.out.count * walk.out.width
    cdef i64 column
    row[<int>STOP] = stop
    for column in range(WEIGHT, walk.out.width):
        row[column] = 0
    walk.out.count += 1


cdef inline i64 run_end(Walk* walk, i64 sample) noexcept nogil:
    """Move on to the run of the series that has a sample, and give its end."""
    while walk.series.ends[walk.run + 1] <= sample:
        walk.run += 1
    return walk.series.ends[walk.run + 1]


cdef inline void add_samples(Walk* walk, i64 count) noexcept nogil:
    """Match each sample of the last target with so many of the current run."""
    cdef double* row = walk.out.rows + (walk.out.count - 1) * walk.out.width
    cdef i64 channel, channels = walk.series.channels
    row[<int>WEIGHT] += walk.weight * count
    for channel in range(channels):
        row[SUMS + channel] += (
            walk.weight * count * walk.series.values[walk.run * channels + channel]
        )


cdef void follow(Walk* walk, const Path* path, bint swapped) noexcept nogil:
    """Write the targets of one path. A cell's row is a sample of the average."""
    cdef Cell here = Cell(0, 0), there
    cdef i64 corner, steps, last
    open_target(walk, 1)
    add_samples(walk, 1)
    for corner in range(1, path.count):
        there = path.corners[corner]
        if swapped:
            there = Cell(there.column, there.row)
        if there.column == here.column:
            open_target(walk, there.row + 1)
            add_samples(walk, 1)
        elif there.row == here.row:
            # The last sample so far takes more, so it needs a target of its own.
            last = (walk.out.count - 1) * walk.out.width
            if (walk.out.rows[last - walk.out.width] if last else 0) < here.row:
                walk.out.rows[last] = here.row
                open_target(walk, here.row + 1)
                add_samples(walk, 1)
        while here.column < there.column:
            steps = min(run_end(walk, here.column + 1) - 1, there.column) - here.column
            here.column += steps
            if there.row > here.row:
                here.row += steps
                open_target(walk, here.row + 1)
                steps = 1
            add_samples(walk, steps)
        here = there


def gather(
    Encoded average, list series, const double[::1] weights, const double[::1] distances,
    Options options, stop,
):
    """The targets of some series, and the weighted sum of their squared distances.

    Those are given as far as they are known, and are infinite otherwise.
    """
    cdef Workspace workspace = open_workspace(stop)
    cdef Sum targets = Sum()
    cdef Encoded member
    cdef Problem p
    cdef Scratch s
    cdef Path path
    cdef Walk walk
    cdef i64 index
    cdef double distance, cost = 0
    targets.width = SUMS + average.series.channels
    for index in range(len(series)):
        member = series[index]
        with nogil:
            set_up(&p, &average.series, &member.series, &options.settings)
            s = workspace.scratch
            walk = Walk(Targets(NULL, 0, targets.width), &member.series, 0, weights[index])
            distance = find_path(&p, &s, distances[index], &path)
            cost += weights[index] * distance * distance
            walk.out.rows = targets.room(targets.depth, 2 * path.count + member.series.runs)
            follow(&walk, &path, p.x.ends != average.series.ends)
            targets.add(walk.out.count)
            tick(s.thread, 20 * walk.out.count)
    return targets.total(), cost


def combine(list parts, i64 channels):
    """The sum of some targets for one average."""
    cdef Sum targets = Sum()
    cdef bytes part
    cdef i64 count
    targets.width = SUMS + channels
    for part in parts:
        count = len(part) // (targets.width * sizeof(double))
        memcpy(targets.room(targets.depth, count), <char*>part, len(part))
        with nogil:
            targets.add(count)
    return targets.total()
