"""Times scikit-learn and pandas for the speed benchmark. The protocol is described in peer.go."""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse
from sklearn.linear_model import LassoCV, LogisticRegression, lasso_path
from threadpoolctl import threadpool_limits

Array = NDArray[np.float64]

# The timed part of a task. That of a path returns a row for each λ, with the intercept first.
Run = Callable[[], Any]


def read(folder: Path, name: str) -> Array:
    return np.fromfile(folder / name, "<f8")


def read_design(folder: Path, by_columns: bool) -> Any:
    """Return X, dense or sparse, in the layout that the solver would otherwise have to copy it to."""
    shape, values = tuple(read(folder, "shape").astype(int)), read(folder, "x")
    if not (folder / "index").exists():
        return np.asfortranarray(values.reshape(shape)) if by_columns else values.reshape(shape)
    index, start = (read(folder, name).astype(np.int32) for name in ("index", "start"))
    x = sparse.csr_matrix((values, index, start), shape)
    return x.tocsc() if by_columns else x


def cross_validation(folder: Path, threads: int, setting: str) -> Run:
    x, y = read_design(folder, by_columns=True), read(folder, "y")
    parallel_folds = setting == "folds"
    if parallel_folds:
        threadpool_limits(1)
    return lambda: LassoCV(cv=5, precompute=True, n_jobs=threads if parallel_folds else 1).fit(x, y)


def transfer(folder: Path, threads: int, setting: str) -> Run:
    sys.path.insert(0, str(folder.parent))  # where the benchmark has built the package
    import kindred

    x, y = read_design(folder, by_columns=setting == "columns"), read(folder, "y")
    groups = read(folder, "groups").astype(int)
    return lambda: kindred.TransferRegressor(target=0, threads=threads).fit(x, y, groups=groups)


def gaussian_path(folder: Path, _threads: int, setting: str) -> Run:
    x, y, lambdas = read_design(folder, by_columns=True), read(folder, "y"), read(folder, "lambdas")
    means = np.asarray(x.mean(axis=0)).ravel()
    # lasso_path fits no intercept. Dense columns arrive centred, and it centres sparse ones implicitly.
    centring = {"X_offset": means, "X_scale": np.ones_like(means)} if sparse.issparse(x) else {}
    gram = setting == "gram"

    def run() -> Array:
        _, coefs, _ = lasso_path(x, y - y.mean(), alphas=lambdas, precompute=gram, copy_X=False, **centring)
        return np.column_stack([y.mean() - means @ coefs, coefs.T])

    return run


def binomial_path(folder: Path, _threads: int, setting: str) -> Run:
    x, y, lambdas = read_design(folder, by_columns=False), read(folder, "y"), read(folder, "lambdas")

    def run() -> Array:
        model = LogisticRegression(penalty="l1", solver=setting, warm_start=True, max_iter=10_000, random_state=1)
        fits = []
        for penalty in lambdas:
            model.set_params(C=1 / (len(y) * penalty)).fit(x, y)
            fits.append(np.append(model.intercept_, model.coef_))
        return np.array(fits)

    return run


def csv(folder: Path, _threads: int, setting: str) -> Run:
    options = {"dtype": np.float64, "na_filter": False} if setting == "typed" else {}
    return lambda: pd.read_csv(folder / "table.csv", **options)


def main() -> None:
    task, folder, threads, setting = sys.argv[1:]
    tasks = {
        "cv": cross_validation,
        "kindred": transfer,
        "gaussian": gaussian_path,
        "binomial": binomial_path,
        "csv": csv,
    }
    threadpool_limits(int(threads))
    run = tasks[task](Path(folder), int(threads), setting)
    result = None
    print(0, flush=True)
    for _ in sys.stdin:
        start = time.perf_counter()
        result = run()
        print(time.perf_counter() - start, flush=True)
    if isinstance(result, np.ndarray):
        result.astype("<f8").tofile(Path(folder) / "fits")


if __name__ == "__main__":
    main()
