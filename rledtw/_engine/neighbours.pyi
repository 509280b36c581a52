import numpy as np
from numpy.typing import NDArray

from rledtw._engine.batch import Batch

class Neighbours(Batch):
    def search(
        self,
        distances: NDArray[np.float64],
        indices: NDArray[np.int64],
        own: int | None,
    ) -> None: ...
