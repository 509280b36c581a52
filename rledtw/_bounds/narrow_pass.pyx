"""A cost-to-go that is nearly exact: the table swept backwards in floats, rounding down.

The sweep in doubles then needs only the thin corridor of cells that come within that rounding
of a best path.
"""

from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, sqrt

from rledtw._bounds.blocks cimport unwarped_total, unwarped_up_to
from rledtw._bounds.coarse_pass cimport coarse_pass, suits_coarse_pass
from rledtw._bounds.coarse_table cimport border_spacing, prune_by_borders
from rledtw._bounds.cost_to_go cimport BY_NARROW_PASS
from rledtw._core.borders cimport Borders, mirror_borders, open_borders
from rledtw._core.problem cimport SQUARED, greater, i64, lesser, options_of, windowed, with_slack
from rledtw._core.scratch cimport allocate, fill
from rledtw._core.series cimport mirror
from rledtw._kernels.narrow cimport blurred, narrow_rows, sweep_narrow
from rledtw._tuning.engine cimport FIRST_MARGIN, WIDER_MARGIN


cdef bint begins_coarsely(const Problem* p) noexcept nogil:
    cdef int features = options_of(&p.costs, p.variant, windowed(p))
    if p.overrides.bands:  # a test wants its small table treated as a large one
        return suits_coarse_pass(features, 1e5, 1e5)
    return suits_coarse_pass(features, p.x.size, p.y.size)


cdef bint is_better_mirrored(const Problem* p) noexcept nogil:
    """Whether most of the cost seems to be paid early. Pruning works best after that point."""
    return begins_coarsely(p) and 2 * unwarped_up_to(p, p.x.size // 2) > unwarped_total(p)


cdef int is_surely_over(const Problem* p, Scratch s) except -1 nogil:
    """Whether a sweep in floats shows the total to be over the problem's limit."""
    cdef Problem own = p[0]
    cdef Borders* none = open_borders(p, &s, NULL, 0, False)
    cdef double blur, total = sweep_narrow(&own, s, none, 0, &blur)
    return blurred(p, total, blur, -1) > p.limit


cdef void take_off(double* bounds, i64 count, double share, double fixed) noexcept nogil:
    cdef i64 at
    for at in range(count):
        bounds[at] = greater(0, bounds[at] * (1 - share) - fixed)


cdef int prune_narrowly(
    CostToGo* to_go, const Problem* p, Scratch* s, bint needs_limit, bint may_guess, double* limit
) except -1 nogil:
    """Find the bounds, and a limit if one is needed. Give whether the total can be within it."""
    cdef double margin = FIRST_MARGIN * WIDER_MARGIN**2 if may_guess else INFINITY
    cdef i64 at, spacing = border_spacing(p, narrow_rows)
    cdef i64 count = (p.x.size - 1) // spacing
    cdef i64* rows = <i64*>allocate(s, count, sizeof(i64))
    for at in range(count):
        rows[at] = p.x.size - (count - at) * spacing
    cdef Borders* borders = open_borders(p, s, rows, count, True)
    prune_by_borders(to_go, p, s, borders)
    to_go.kind, borders.inners = BY_NARROW_PASS, borders.uppers
    fill(s.thread, borders.inners, count * borders.width, INFINITY)
    cdef Scratch own = s[0]
    cdef Problem back = p[0]
    cdef double total, blur
    cdef bint is_coarse = begins_coarsely(p)
    mirror(&back, &own)
    back.variant.open_begin, back.variant.open_end = p.variant.open_end, p.variant.open_begin
    cdef Borders* backwards = mirror_borders(&back, &own, borders, is_coarse)
    backwards.opposite = borders
    if is_coarse:
        if not coarse_pass(&back, own, backwards, spacing, 0, needs_limit, limit):
            return False
    elif needs_limit:
        limit[0] = p.limit if p.limit < INFINITY else with_slack(unwarped_total(p))
    back.limit = limit[0]
    total = sweep_narrow(&back, own, backwards, margin, &blur)
    if needs_limit:
        # With a penalty the row slopes, so a tile's totals are larger and round more.
        limit[0], to_go.estimate = back.limit, total + FIRST_MARGIN * p.costs.penalty * p.x.size
        to_go.guessing = may_guess and limit[0] < p.limit
    # `blurred` is a curve. This tangent to it is lower everywhere, so it is still a bound.
    cdef double share = 2e-7, fixed = blur
    if p.costs.kind == SQUARED and blur:
        share = sqrt(blur / greater(lesser(total, DBL_MAX), 4 * blur))
        fixed, share = blur / share, share + 2e-7
    take_off(borders.lowers, count * borders.width, share, fixed)
    take_off(borders.inners, count * borders.width, share, fixed)
    return blurred(p, total, blur, -1) <= limit[0] or to_go.guessing
