import numpy as np
from numpy.typing import NDArray

from rledtw._core.encoded import Encoded
from rledtw._engine.options import Options

def gather(
    average: Encoded,
    series: list[Encoded],
    weights: NDArray[np.float64],
    distances: NDArray[np.float64],
    options: Options,
    stop: object,
) -> tuple[bytes, float]: ...
def combine(parts: list[bytes], channels: int) -> bytes: ...
