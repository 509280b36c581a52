from typing import Any

DEFAULTS: dict[str, Any]
BELOW_FACTOR: int
COSTS: tuple[str, ...]
STEPS: tuple[str, ...]
CHANNELS: tuple[str, ...]

class Options:
    def __init__(
        self,
        method: Any = "auto",
        window: Any = None,
        cost: Any = "squared",
        cutoff: Any = None,
        penalty: Any = 0,
        steps: Any = "symmetric1",
        normalized: Any = False,
        channels: Any = "together",
        channel_weights: Any = None,
        open_begin: Any = False,
        open_end: Any = False,
        workers: Any = 1,
    ) -> None: ...
    cost: Any
    penalty: float
    timed_window: Any
    steps: str
    normalized: bool
    channels: str
    weights: Any
    ready: bool
    def but(self, **changes: Any) -> Options: ...
    @property
    def is_auto(self) -> bool: ...
    def is_cost(self, name: str) -> bool: ...
    def require_symmetry(self, job: str) -> None: ...
    def using(
        self,
        strategy: str,
        prune: bool | None = None,
        schedule: int = 0,
        bands: bool | None = None,
        pack: bool | None = None,
    ) -> Options: ...

def options_in(given: dict[str, Any]) -> Options: ...
