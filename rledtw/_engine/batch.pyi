from typing import Any

import numpy as np
from numpy.typing import NDArray

from rledtw._core.encoded import Encoded
from rledtw._engine.options import Options

class Batch:
    def __init__(
        self,
        rows: list[Encoded],
        columns: list[Encoded],
        options: Options,
        stop: Any = None,
    ) -> None: ...
    @property
    def pair(self) -> tuple[int, int]: ...
    def spare(self, *known: NDArray[Any]) -> None: ...
    def weigh(self, out: NDArray[np.float64]) -> None: ...

class Matrix(Batch):
    def fill(self, out: NDArray[np.float64], upper: bool) -> None: ...

PACK_WIDTH: int
