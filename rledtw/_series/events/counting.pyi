import numpy as np
from numpy.typing import NDArray

def sort(
    ids: NDArray[np.int64],
    least: int,
    places: NDArray[np.int64],
    order: NDArray[np.int64],
) -> None: ...
