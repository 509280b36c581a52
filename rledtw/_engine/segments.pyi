import numpy as np
from numpy.typing import NDArray

from rledtw._core.encoded import Encoded

def best_cuts(x: Encoded, starts: NDArray[np.int64]) -> None: ...
def band_cuts(
    x: Encoded,
    tolerance: float,
    middles: NDArray[np.float64],
    starts: NDArray[np.int64],
) -> int: ...
