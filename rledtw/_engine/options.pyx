"""The options of a distance: checked here, and carried everywhere as one value."""

cimport cython
from libc.math cimport INFINITY, floor

from rledtw._core.problem cimport (
    BELOW, NO_WINDOW, SQUARED, TABLE, by_differences, is_open, is_symmetric, options_of,
)
from rledtw._engine.choice cimport AUTO, require

from rledtw._system.checks import as_amount, as_count, as_flag, as_percent, is_time
from rledtw._engine.cost_tables import as_cost_table, as_weights
from rledtw._engine.choice import STRATEGIES
from rledtw._engine.labelled_costs import LabelledCosts, has_labels
from rledtw._strategies import METHODS

# The arguments of Options that say what the distance is, in order.
DEFAULTS = {
    "method": "auto", "window": None, "cost": "squared", "cutoff": None, "penalty": 0,
    "steps": "symmetric1", "normalized": False, "channels": "together", "channel_weights": None,
    "open_begin": False, "open_end": False,
}
COSTS = ("squared", "absolute", "one_sided", "mismatch")  # in the order of costs.h
BELOW_FACTOR = BELOW
STEPS = ("symmetric1", "symmetric2")
CHANNELS = ("together", "apart")

cdef dict method_codes = {"auto": AUTO} | {name: code for code, name in enumerate(METHODS)}
cdef dict cost_codes = {name: code for code, name in enumerate(COSTS)}
cdef dict step_codes = {name: code for code, name in enumerate(STEPS)}
cdef dict channel_codes = {name: code for code, name in enumerate(CHANNELS)}
# No series is longer, so no wider window differs from this one.
cdef object WIDEST = 2 ** 53
# Python interns such words, so the defaults are known at a glance.
cdef object SYMMETRIC1 = STEPS[0], TOGETHER = CHANNELS[0], ANY = "auto", USUAL_COST = COSTS[0]
cdef object MOST_WORKERS = 1024
cdef int FINEST = 256  # see costs.h


@cython.final
@cython.freelist(4)
cdef class Options:
    """Immutable options, with the meanings that `rledtw.distance` gives them.

    A cost that is a function, the codes for a table, weights and a window that is a time
    depend on the series. Unless the options are `ready`, a call goes through
    `_series.costs.prepare`, which gives those that it runs with.
    """

    def __init__(
        self, method="auto", window=None, cost="squared", cutoff=None, penalty=0,
        steps="symmetric1", normalized=False, channels="together", channel_weights=None,
        open_begin=False, open_end=False, workers=1,
    ):
        self.settings.method = AUTO if method is ANY else code_of(method, method_codes, "method")
        self.set_cost(cost)
        if channel_weights is not None:
            self.set_weights(channel_weights)
        if steps is not SYMMETRIC1 or normalized is not False or channels is not TOGETHER:
            self.set_variant(steps, normalized, channels)
        if type(penalty) is not int or penalty:
            self.set_penalty(penalty)
        self.set_window(window)
        if open_begin is not False or open_end is not False:
            self.set_ends(open_begin, open_end, window)
        self.set_workers(workers)
        if cutoff is not None and (type(cutoff) is not float or not cutoff >= 0):
            cutoff = as_amount(cutoff, "cutoff")
        self.settings.cutoff = INFINITY if cutoff is None else cutoff
        if self.settings.method != AUTO:  # refused here too, before any series is read
            require(self.settings.method, self.features())

    cdef int features(self) noexcept:
        return options_of(
            &self.settings.costs, self.settings.variant, self.settings.window != NO_WINDOW
        )

    cdef int set_window(self, window) except -1:
        self.timed_window, self.settings.percent = None, 0
        if window is None:
            window = NO_WINDOW
        elif type(window) is not int or not 0 <= window <= WIDEST:
            if isinstance(window, str) and window.rstrip().endswith("%"):
                self.settings.percent, window = as_percent(window, "window"), 0
            elif is_time(window):
                self.timed_window, window = window, NO_WINDOW
            else:
                window = min(as_count(window, "window", 0), WIDEST)
        self.settings.window = window
        return 0

    cdef int set_cost(self, cost) except -1:
        cdef Costs* costs = &self.settings.costs
        cdef const double[:, ::1] table
        costs.mismatch = costs.dearest = 1
        costs.fineness, costs.states = 1, 0
        if cost is USUAL_COST:
            costs.kind = SQUARED
        elif isinstance(cost, str):
            costs.kind = code_of(cost, cost_codes, "cost")
        elif callable(cost):
            costs.kind = TABLE
        elif has_labels(cost):
            cost, costs.kind = LabelledCosts(cost), TABLE
        else:
            cost = as_cost_table(cost, COSTS)
            table = cost
            costs.kind, costs.table, costs.states = TABLE, &table[0, 0], table.shape[0]
            costs.dearest, costs.fineness = cost.max(), not (cost % 1).any()
        self.cost = cost
        return 0

    cdef int set_penalty(self, penalty) except -1:
        cdef Costs* costs = &self.settings.costs
        costs.penalty = as_amount(penalty, "penalty")
        if costs.penalty == INFINITY:
            raise ValueError("penalty must be finite; window=0 allows the least warping")
        costs.penalised = costs.penalty > 0
        if costs.penalised and self.settings.variant.symmetric2:
            raise ValueError('steps="symmetric2" does not go with penalty=')
        while costs.fineness * costs.penalty != floor(costs.fineness * costs.penalty):
            costs.fineness = 4 * costs.fineness if costs.fineness < FINEST else 0
        return 0

    cdef int set_weights(self, weights) except -1:
        cdef Costs* costs = &self.settings.costs
        if not by_differences(costs):
            raise ValueError('channel_weights= needs cost="squared", "absolute" or "one_sided"')
        self.weights = as_weights(weights)
        cdef const double[::1] factors = self.weights
        costs.weights = &factors[0]
        costs.dearest, costs.fineness = self.weights.max(), not (self.weights % 1).any()
        return 0

    cdef int set_variant(self, steps, normalized, channels) except -1:
        self.settings.variant = Variant(
            code_of(steps, step_codes, "steps"), as_flag(normalized, "normalized"),
            code_of(channels, channel_codes, "channels"), False, False,
        )
        return 0

    cdef int set_ends(self, open_begin, open_end, window) except -1:
        cdef Variant* variant = &self.settings.variant
        variant.open_begin = as_flag(open_begin, "open_begin")
        variant.open_end = as_flag(open_end, "open_end")
        refused = {
            'steps="symmetric2"': variant.symmetric2, "normalized=True": variant.normalized,
            'channels="apart"': variant.apart, "window=": variant.open_begin and window is not None,
        }
        for other in refused:
            if refused[other] and is_open(variant[0]):
                name = "open_begin" if variant.open_begin else "open_end"
                raise ValueError(f"{name}=True does not go with {other}")
        return 0

    cdef int set_workers(self, workers) except -1:
        if workers is None:
            workers = self.settings.method != AUTO
        elif type(workers) is not int or not 0 < workers <= MOST_WORKERS:
            workers = min(as_count(workers, "workers", 1), MOST_WORKERS)
        self.settings.workers = workers
        return 0

    @property
    def is_auto(self):
        return self.settings.method == AUTO

    def is_cost(self, str name):
        return self.settings.costs.kind == cost_codes[name]

    def require_symmetry(self, str job):
        if not is_symmetric(&self.settings.costs, self.settings.variant):
            raise ValueError(
                f'{job} needs a symmetric distance, which open ends and cost="one_sided" are '
                "not; cdist(X, X) takes them"
            )

    def using(self, str strategy, prune=None, i64 schedule=0, bands=None, pack=None):
        """A copy that runs one strategy, which may be a shortcut.

        Tests can also fix the choices that Overrides lists.
        """
        cdef Options options = self.copy()
        options.settings.method = AUTO if strategy == "auto" else STRATEGIES.index(strategy)
        options.settings.overrides = Overrides(
            override(prune), schedule, override(bands), override(pack)
        )
        return options

    def but(self, **changes):
        """A copy with another window, table, channel_weights, penalty, cutoff or workers."""
        cdef Options options = self.copy()
        if "window" in changes:
            options.set_window(changes["window"])
        if "cost" in changes:
            options.set_cost(changes["cost"])
        if "channel_weights" in changes:
            options.set_weights(changes["channel_weights"])
        if "workers" in changes:
            options.set_workers(changes["workers"])
        options.set_penalty(changes.get("penalty", self.penalty))
        options.settings.cutoff = changes.get("cutoff", self.settings.cutoff)
        return options

    @property
    def penalty(self):
        return self.settings.costs.penalty

    @property
    def steps(self):
        return STEPS[self.settings.variant.symmetric2]

    @property
    def normalized(self):
        return self.settings.variant.normalized

    @property
    def channels(self):
        return CHANNELS[self.settings.variant.apart]

    @property
    def ready(self):
        return (
            self.settings.costs.kind != TABLE and self.timed_window is None
            and self.weights is None
        )

    cdef Options copy(self):
        cdef Options options = Options.__new__(Options)
        options.settings, options.cost = self.settings, self.cost
        options.timed_window, options.weights = self.timed_window, self.weights
        return options

    def __reduce__(self):
        cdef Settings* own = &self.settings
        window = self.timed_window if own.window == NO_WINDOW else own.window
        window = f"{own.percent!r}%" if own.percent else window
        arguments = (
            "auto", window, self.cost, own.cutoff, self.penalty, self.steps, self.normalized,
            self.channels, self.weights, own.variant.open_begin, own.variant.open_end,
        )
        return Options, arguments, (own.method, own.overrides)

    def __setstate__(self, state):
        self.settings.method, self.settings.overrides = state


def options_in(dict given):
    """The Options that are among a function's arguments.

    With `locals()` this takes a microsecond, so the functions of one pair call Options directly.
    """
    return Options(*[given.get(name, default) for name, default in (<dict>DEFAULTS).items()])


cdef int override(wanted):
    """In the order of Overrides' constants."""
    return (None, True, False, "coarse", "narrow").index(wanted)


cdef int code_of(value, dict codes, str name) except -2:
    code = codes.get(value) if isinstance(value, str) else None
    if code is None:
        raise ValueError(f"{name} must be one of {tuple(codes)}, not {value!r}")
    return code
