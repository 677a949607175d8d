"""Transfer learning for high-dimensional regression, which selects the sources that help the target.

    model = kindred.TransferRegressor(target="Oslo").fit(X, y, groups=site)
    model.coef_, model.intercept_, model.sources_, model.predict(X_new)

The estimators follow scikit-learn's conventions, and give the same models as the kindred command.
"""

import importlib.metadata

from ._comparison import Comparison
from ._estimators import TransferClassifier, TransferCox, TransferRegressor, load
from ._library import KindredWarning, build_info
from ._splits import target_folds

__all__ = [
    "Comparison",
    "KindredWarning",
    "TransferClassifier",
    "TransferCox",
    "TransferRegressor",
    "build_info",
    "load",
    "target_folds",
]


def __getattr__(name: str) -> str:
    if name == "__version__":
        return importlib.metadata.version("kindred-transfer")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
