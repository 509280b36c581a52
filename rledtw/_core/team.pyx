"""Threads that help with one problem.

They start when a call first has tasks to share out, and end with its workspace. So a forked child
inherits no pool to hang on. Tasks are taken in order, and one may wait for an earlier one.
"""

cimport cython
from cpython.object cimport PyObject
from cpython.ref cimport Py_INCREF

from rledtw._core.scratch cimport (
    Workspace, atomic_add, atomic_get, atomic_replace, atomic_set, open_workspace, poll, tick,
)
from rledtw._tuning.engine cimport NAP, WORTH_A_HELPER, WORTH_A_TASK, YIELDS

from rledtw._system import cores

cdef extern from "pythread.h":
    long start_thread "(long)PyThread_start_new_thread"(void (*)(void*) noexcept nogil, void*)

cdef extern from * nogil:
    """
    #ifdef _WIN32
    #include <windows.h>
    #define give_way() SwitchToThread()
    #define nap(nanoseconds) Sleep(1)
    #else
    #include <sched.h>
    #include <time.h>
    #define give_way() sched_yield()
    #define nap(nanoseconds) nanosleep(&(struct timespec){0, nanoseconds}, 0)
    #endif
    """
    void give_way()
    void nap(long nanoseconds)

ctypedef int (*Unchecked)(Team*, Scratch) noexcept nogil


cdef struct Team:
    Task task
    void* shared
    # All tasks of a call are counted through: the first of these, the next to be taken,
    # the one after the last, and how many are done.
    i64 first
    i64 next
    i64 stop
    i64 finished
    i64 work  # that helpers have done
    i64 started
    i64 ended
    i64 over  # the call is, or a task has failed


@cython.final
cdef class Helpers:
    cdef Team team
    cdef object error  # the first that one of them met

    def __dealloc__(self):
        with nogil:
            dismiss(&self.team)


cdef inline Team* team_of(const Thread* thread) noexcept nogil:
    return &(<Helpers>thread.helpers).team


cdef i64 workers_for(Thread* thread, double nanoseconds) except -1 nogil:
    """How many threads should share so much work."""
    cdef double useful = nanoseconds / (WORTH_A_TASK if thread.helpers else WORTH_A_HELPER)
    if useful < 2:
        return 1
    if thread.workers == 0:
        with gil:
            thread.workers = cores.usable()
    return <i64>min(useful, <double>thread.workers)


cdef inline int rest(int turns) noexcept nogil:
    """Let other threads run. The wait gets longer with each turn."""
    if turns < YIELDS:
        give_way()
        return turns + 1
    nap(NAP)
    return turns


cdef int wait_for(Thread* thread, const i64* counter, i64 value) except -1 nogil:
    """Return once another thread has raised a counter so far."""
    cdef int turns = 0
    while atomic_get(counter) < value:
        turns = rest(turns)
        if thread.over and atomic_get(thread.over):
            poll(thread)
        tick(thread, 2 * NAP * (turns == YIELDS))
    return 0


cdef int take_task(Team* team, Scratch s) except -1 nogil:
    """Do the next task, if there is one. Give whether there was."""
    cdef i64 ticket = atomic_get(&team.next)
    if ticket >= atomic_get(&team.stop):
        return False
    if atomic_replace(&team.next, ticket, ticket + 1):
        team.task(team.shared, ticket - team.first, s)
        if s.thread.is_helper:
            atomic_add(&team.work, <i64>s.thread.work)
            s.thread.work = 0
        atomic_add(&team.finished, 1)
    return True


cdef void help_out(PyObject* helpers, Team* team) noexcept:
    cdef Workspace workspace
    cdef int turns = 0
    try:
        workspace = open_workspace(None)
        workspace.scratch.thread.over, workspace.scratch.thread.is_helper = &team.over, True
        with nogil:
            while not atomic_get(&team.over):
                turns = 0 if take_task(team, workspace.scratch) else rest(turns)
    except BaseException as error:
        if atomic_replace(&team.over, 0, 1):
            (<Helpers>helpers).error = error


cdef void serve(void* helpers) noexcept nogil:
    """A helper's whole life. `Helpers` outlives it, though it holds no reference."""
    cdef Team* team = &(<Helpers>helpers).team
    with gil:
        help_out(<PyObject*>helpers, team)
    atomic_add(&team.ended, 1)


cdef int hire(Thread* thread, i64 count) except -1:
    """Start helpers until there are so many, or the system has no more threads."""
    if thread.helpers == NULL:
        helpers = Helpers()
        Py_INCREF(helpers)
        thread.helpers = <PyObject*>helpers
    cdef Team* team = team_of(thread)
    thread.over = &team.over
    while team.started < count and start_thread(serve, thread.helpers) != -1:
        team.started += 1
    return 0


cdef void dismiss(Team* team) noexcept nogil:
    atomic_set(&team.over, 1)
    cdef int turns = 0
    while atomic_get(&team.ended) < team.started:
        turns = rest(turns)


cdef int lead(Team* team, Scratch s) except -1 nogil:
    while take_task(team, s):
        pass
    return wait_for(s.thread, &team.finished, team.stop)


cdef int share_out(Scratch s, Task task, void* shared, i64 count, i64 workers) except -1 nogil:
    """Do tasks 0 .. count - 1 on so many threads. A task does not start further threads."""
    cdef i64 index, allowed = s.thread.workers, wanted = min(workers, count) - 1
    if wanted < 1:
        for index in range(count):
            task(shared, index, s)
        return 0
    if s.thread.helpers == NULL or team_of(s.thread).started < wanted:
        with gil:
            hire(s.thread, wanted)
    cdef Team* team = team_of(s.thread)
    team.task, team.shared, team.first = task, shared, team.stop
    atomic_set(&team.stop, team.first + count)
    s.thread.workers = 1
    if (<Unchecked>lead)(team, s) < 0:
        dismiss(team)  # before the memory that they use is given back
        with gil:
            if (<Helpers>s.thread.helpers).error is not None:
                raise (<Helpers>s.thread.helpers).error
        return -1
    s.thread.workers = allowed
    s.thread.work += team.work
    team.work = 0
    return 0
