"""The record that says all that the engine knows of a strategy."""


cdef class Strategy:
    pass


cdef Strategy declare(
    Solver solve, Estimator estimate, str unit, int supports, int needs, int traits
):
    """The record, for a module's STRATEGY."""
    cdef Strategy record = Strategy()
    record.solve, record.estimate, record.unit = solve, estimate, unit
    record.supports, record.needs, record.traits = supports, needs, traits
    return record
