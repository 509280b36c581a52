from typing import Any

COSTS: tuple[str, ...]

class Options:
    def __init__(
        self,
        method: Any = "auto",
        window: Any = None,
        cost: Any = "squared",
        cutoff: Any = None,
        penalty: Any = 0,
    ) -> None: ...
    @property
    def cost(self) -> Any: ...
    @property
    def penalty(self) -> float: ...
    def with_table(self, table: Any) -> Options: ...
    def with_penalty(self, penalty: float) -> Options: ...
    def using(
        self,
        strategy: str,
        prune: bool | None = None,
        schedule: int = 0,
        pack: bool | None = None,
    ) -> Options: ...
