"""The parameters that all estimators have, and their form in the library's requests."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.utils import check_random_state

from ._columns import numbers
from ._labels import label

# The parameters that are the library's options as they stand, with their names there.
_OPTIONS = {
    **{name: name for name in "method tau refine dense intervals contributions ridge solver tol folds".split()},
    "no_check": "no_check",
    "lam": "lambda",
    "lam_q": "lambda_q",
    "max_iterations": "max_iter",
}

# The types of those that are not floats or text. The library gives every number as a float.
_KINDS = {"dense": bool, "contributions": bool, "no_check": bool, "folds": int, "max_iterations": int}

PARAMETERS = """target : label, optional
        The target's value in the ``groups`` that ``fit`` is given. Every other value is a source.
    method : str, default="tn"
        The truncated norm, or a rival: "target", "pool", "transfusion", "aggregate", "detect", "glmtrans" or
        "trans-lasso".
    lam, lam_q, tau : float, optional
        The penalty on coefficients, the penalty on a source's difference from the target, and the distance within
        which a source is selected. Each is tuned by cross-validation unless it is given.
    refine : {"auto", "none", "fine-tune", "reweight", "blend"}, optional
        The step after selection. By default it is "auto", or "none" for most rivals and if nothing is tuned.
    dense : bool, default=False
        Keep the blend unprojected, with a coefficient for every feature.
    intervals : float, optional
        The level of confidence intervals, such as 0.95.
    contributions : bool, default=False
        Measure how much each selected source helps, at about half a fit for each.
    use : sequence of labels, optional
        The only sources that may take part.
    dataset_weights, source_lam_q : mapping, optional
        By group, a factor on some datasets' losses, and some sources' own ``lam_q``.
    penalty_factors : array, mapping or Series, optional
        A factor on each feature's penalty, or on some by name. 0 leaves a feature unpenalized. With categorical
        columns they must be by name, as in ``features_``.
    ridge : float, default=0
        The elastic-net mix: 1 - l1_ratio.
    shape : (int, int), optional
        Each row of a 2-D ``X`` is such a matrix, in C's order, and the fit is low-rank. A 3-D ``X`` needs none.
    categorical : sequence of names or positions, optional
        Columns to expand to indicators, besides a data frame's strings and categories.
    missing : {"refuse", "drop", "mean"}, default="refuse"
        What to do about missing values: raise an error, leave out their rows, or fill in features.
    na : sequence of labels, optional
        More spellings of a missing value, such as -999 or "n.d.". "not:NA" keeps a usual one, here "NA", as a label.
    no_check : bool, default=False
        Report what the checks of the data find, but change nothing.
    match_features : {"all", "shared", "target"}, default="all"
        For features that some group lacks, being NaN in all its rows: treat those as missing values, use only the
        features that every group has, or use the target's.
    standardize : bool, default=True
        Penalize coefficients per standard deviation. They are always reported in the data's units.
    validate : {"target", "all"}, default="target"
        The rows whose held-out loss tunes a rival that pools.
    solver : {"auto", "admm"}, default="auto"
    tol : float, optional
        The bound on the violation of optimality: by default 1e-10, or 1e-8 for low rank.
    max_iterations : int, optional
        The bound on iterations for one convex problem: by default 100,000.
    folds : int, default=5
        The number of folds of the target in tuning.
    random_state : int, RandomState or None, default=0
        The seed of the folds. An int is the command's ``--seed``.
    threads : int, optional
        The most threads to use: by default all cores. The model does not depend on it."""


@dataclass(repr=False, eq=False)
class Settings(BaseEstimator):  # type: ignore[misc]
    """An estimator's parameters, which PARAMETERS describes. As scikit-learn asks, they are checked only in a fit."""

    target: Any = None
    _: KW_ONLY
    method: str = "tn"
    lam: float | None = None
    lam_q: float | None = None
    tau: float | None = None
    refine: str | None = None
    dense: bool = False
    intervals: float | None = None
    contributions: bool = False
    use: Sequence[Any] | None = None
    dataset_weights: Mapping[Any, float] | None = None
    source_lam_q: Mapping[Any, float] | None = None
    penalty_factors: ArrayLike | Mapping[str, float] | None = None
    ridge: float = 0.0
    shape: tuple[int, int] | None = None
    categorical: Sequence[str | int] | None = None
    missing: str = "refuse"
    na: Sequence[Any] | None = None
    no_check: bool = False
    match_features: str = "all"
    standardize: bool = True
    validate: str = "target"
    solver: str = "auto"
    tol: float | None = None
    max_iterations: int | None = None
    folds: int = 5
    random_state: int | np.random.RandomState | None = 0
    threads: int | None = None

    def _na(self) -> list[str] | None:
        return None if self.na is None else [label(spelling) for spelling in as_list(self.na)]

    def _spec_and_options(self) -> tuple[dict[str, Any], dict[str, Any]]:
        if self.validate not in ("target", "all"):
            raise ValueError(f'validate must be "target" or "all", not {self.validate!r}')
        spec: dict[str, Any] = {
            "shape": self.shape,
            "missing": None if self.missing == "refuse" else self.missing,  # so that the file is the command's
            "match_features": self.match_features,
            "threads": self.threads,
            "dataset_weights": _by_label(self.dataset_weights),
            "source_lambda_q": _by_label(self.source_lam_q),
        }
        seed = self.random_state
        options = {
            **{option: getattr(self, name) for name, option in _OPTIONS.items()},
            "use": None if self.use is None else [label(source) for source in as_list(self.use)],
            "solver": None if self.solver == "auto" else self.solver,
            "no_standardize": not self.standardize,
            "validate_all_rows": self.validate == "all",
            "seed": seed if isinstance(seed, Integral) else check_random_state(seed).randint(2**31 - 1),
        }
        factors: Any = self.penalty_factors
        if isinstance(factors, Mapping) or (hasattr(factors, "iloc") and factors.index.inferred_type == "string"):
            spec["penalty_factors"] = dict(factors)
        elif factors is not None:
            options["penalty_factors"] = numbers(factors, "penalty_factors")
        return spec, options

    def _recall(self, model: dict[str, Any], preprocessing: dict[str, Any]) -> None:
        """Set the parameters that a model file records, so that a clone repeats its fit."""
        options, datasets = model.get("options", {}), model["datasets"]
        for name, option in _OPTIONS.items():
            if value := options.get(option, ""):  # the library's zero values mean its defaults
                setattr(self, name, _KINDS[name](value) if name in _KINDS else value)
        self.lam, self.lam_q, self.tau = (options.get(name) for name in ("lambda", "lambda_q", "tau"))
        self.target = datasets[0]["name"] if len(datasets) > 1 else None
        self.use, self.penalty_factors = options.get("use"), options.get("penalty_factors")
        self.dataset_weights = {d["name"]: d["alpha"] for d in datasets if d["alpha"]} or None
        self.source_lam_q = {d["name"]: d["lambda_q"] for d in datasets if "lambda_q" in d} or None
        self.shape = shape_of(model)
        self.categorical = [factor["column"] for factor in preprocessing.get("categorical", [])] or None
        if self.categorical and "penalty_factors" in options:
            self.penalty_factors = dict(zip(model["features"], options["penalty_factors"].tolist(), strict=True))
        self.missing, self.na = preprocessing["missing"] or "refuse", preprocessing.get("na") or None
        self.match_features = preprocessing.get("matching", {}).get("rule", "all")
        self.standardize = not options.get("no_standardize")
        self.validate = "all" if options.get("validate_all_rows") else "target"
        self.random_state = int(options.get("seed", 0))


def shape_of(model: dict[str, Any]) -> tuple[int, int] | None:
    """Return the shape of a low-rank model's matrices."""
    rows, cols = int(model["shape"]["rows"]), int(model["shape"]["cols"])
    return (rows, cols) if rows else None


def as_list(values: Any) -> list[Any]:
    """Return a parameter that takes several values as a list, also if it has only one."""
    return [values] if isinstance(values, str | Real) else list(values)


def _by_label(values: Mapping[Any, float] | None) -> dict[str, float] | None:
    return None if values is None else {label(group): value for group, value in dict(values).items()}
