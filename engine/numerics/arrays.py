"""The array type of the numerical code."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
