import numpy as np
from numpy.typing import NDArray

from rledtw._core.encoded import Encoded

def opening(x: Encoded, width: int) -> NDArray[np.float64]: ...
