"""Splits for scikit-learn's searches that score only the target."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.model_selection import KFold

from ._columns import factorize
from ._labels import cleaned, folded


def target_folds(
    groups: ArrayLike, target: Any, n_splits: int = 5, random_state: int = 0
) -> list[tuple[NDArray[np.intp], NDArray[np.intp]]]:
    """Return splits, for the cv of GridSearchCV or cross_val_score, that hold out only rows of the target.

    Every source stays whole in every training set. Ordinary folds would score the target's model on the sources' rows.
    """
    column = factorize(groups, "groups")[0]
    for keys in (cleaned, folded):  # as a fit finds the target: by its exact name if it can
        wanted, *names = keys([target, *column["levels"]])
        if wanted in names:
            break
    is_target = np.array([name == wanted for name in names], dtype=bool)[column["codes"]]
    rows = np.flatnonzero(is_target)
    if len(rows) == 0:
        raise ValueError(f"no row of groups is {target!r}")
    tests = (rows[test] for _, test in KFold(n_splits, shuffle=True, random_state=random_state).split(rows))
    return [(np.setdiff1d(np.arange(len(is_target)), test), test) for test in tests]
