"""Prints the versions of the Python peers, and the BLAS kernel under them."""

import platform

import numpy as np
import pandas as pd
import sklearn
from threadpoolctl import threadpool_info

print(
    platform.python_version(),
    f"NumPy {np.__version__}",
    f"scikit-learn {sklearn.__version__}",
    f"pandas {pd.__version__}",
    *(f"OpenBLAS {p['version']} {p['architecture']}" for p in threadpool_info() if p["internal_api"] == "openblas"),
    sep=", ",
)
