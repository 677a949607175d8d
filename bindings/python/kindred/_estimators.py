"""The estimators, one for each kind of response."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import ClassifierMixin, RegressorMixin
from sklearn.utils.multiclass import check_classification_targets

from . import _frames
from ._base import Self, TransferEstimator
from ._columns import Floats, factorize, is_missing, numbers, vector
from ._features import positional_names
from ._fitted import ATTRIBUTES, FilePath
from ._labels import class_keys, cleaned, label
from ._library import call, warn
from ._requests import only_column
from ._settings import PARAMETERS

Estimator = TypeVar("Estimator", bound=type)


def _documented(estimator: Estimator) -> Estimator:
    """Put the shared parameters and attributes into a class's docstring."""
    estimator.__doc__ = (estimator.__doc__ or "").format(parameters=PARAMETERS, attributes=ATTRIBUTES)
    return estimator


def _check_family(family: str, *choices: str) -> str:
    if family not in choices:
        raise ValueError(f"family must be one of {choices}, not {family!r}")
    return family


@_documented
@dataclass(repr=False, eq=False, kw_only=True)
class TransferRegressor(RegressorMixin, TransferEstimator):  # type: ignore[misc]
    """Sparse or low-rank regression for a target dataset, with the help of the sources that resemble it.

    Parameters
    ----------
    family : {{"gaussian", "poisson", "binomial"}}, default="gaussian"
        The response's distribution: "poisson" is for counts, and "binomial" for proportions whose numbers of trials
        are the ``sample_weight``.
    fit_intercept : bool, default=True
    {parameters}

    Attributes
    ----------
    coef_ : ndarray of shape (n_features,), or the matrices' shape
    intercept_ : float
    {attributes}
    """

    family: str = "gaussian"
    fit_intercept: bool = True

    def _add_family(self, spec: dict[str, Any], options: dict[str, Any], table: dict[str, Any]) -> None:
        spec["family"] = _check_family(self.family, *call("families")["numbers"], "binomial")
        options["no_intercept"] = not self.fit_intercept

    def _adopt_estimate(self, model: dict[str, Any], preprocessing: dict[str, Any], y: Any) -> None:
        self.coef_, self.intercept_ = model["coef"], model["intercept"]

    def predict(self, X: Any, *, offset: ArrayLike | None = None, link: bool = False) -> Floats:
        """Return the mean response of each row, or with link its linear predictor."""
        values: Floats = self._predict(X, offset, link=link)["values"]
        return values

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.positive_only = self.family in call("families")["counts"]
        return tags

    def _more_tags(self) -> dict[str, Any]:
        return {"requires_positive_y": self.family in call("families")["counts"]}


@_documented
@dataclass(repr=False, eq=False, kw_only=True)
class TransferClassifier(ClassifierMixin, TransferEstimator):  # type: ignore[misc]
    """Sparse or low-rank logistic regression, of two classes or more, with the help of the sources that resemble it.

    Parameters
    ----------
    family : {{"auto", "binomial", "multinomial"}}, default="auto"
        "auto" is binomial for two classes.
    positive : label, optional
        Of two classes, the one that the summary, the report and the model file speak of. By default the command's rule
        chooses, so "case" is set against "control". ``coef_`` and ``predict_proba`` follow ``classes_`` either way.
    fit_intercept : bool, default=True
    {parameters}

    Attributes
    ----------
    classes_ : ndarray
        The labels, sorted.
    coef_ : ndarray of shape (1, n_features) or (n_classes, n_features)
        For two classes, it is the effect on the log odds of ``classes_[1]``. Low rank has a matrix for each row.
    intercept_ : ndarray of shape (1,) or (n_classes,)
    {attributes}
    """

    family: str = "auto"
    positive: Any = None
    fit_intercept: bool = True

    def _response(self, y: Any) -> Any:
        column, distinct = factorize(y, "y")
        if np.inf in distinct or -np.inf in distinct:
            raise ValueError("Input y contains infinity or a value too large for dtype('float64').")
        check_classification_targets(np.array(distinct))
        return column

    def _add_family(self, spec: dict[str, Any], options: dict[str, Any], table: dict[str, Any]) -> None:
        family = _check_family(self.family, "auto", *call("families")["labels"])
        if family == "auto":
            classes = set(class_keys(table["response"]["levels"], self._na())) - {""}
            family = "multinomial" if len(classes) > 2 else "binomial"
        spec["family"], spec["positive"] = family, None if self.positive is None else label(self.positive)
        options["no_intercept"] = not self.fit_intercept

    def _adopt_estimate(self, model: dict[str, Any], preprocessing: dict[str, Any], y: Any) -> None:
        parts = model.get("classes")
        names = [part["label"] for part in parts] if parts else preprocessing.get("classes", ["0", "1"])
        classes = _parse_labels(names) if y is None else self._as_given(names, y, warns=not parts)
        self._order = np.argsort(classes)  # of the library's classes
        self.classes_ = classes[self._order]
        if parts:
            self.coef_ = np.array([parts[at]["coef"] for at in self._order])
            self.intercept_ = np.array([parts[at]["intercept"] for at in self._order])
            return
        sign = self._sign()
        self.coef_, self.intercept_ = sign * model["coef"][np.newaxis] + 0.0, np.array([sign * model["intercept"]])
        if sign < 0 and (bounds := self.intervals_):
            bounds.update(estimate=-bounds["estimate"], lower=-bounds["upper"], upper=-bounds["lower"])

    def _as_given(self, names: list[str], y: Any, warns: bool) -> NDArray[Any]:
        """Return the values in y that the library's classes are named after. warns tells of any that it joined."""
        y = only_column(y, warns=False)
        values, dtype = factorize(y, "y")[1], vector(y, "y", exact=True).dtype
        by_name = dict(zip(cleaned(values), values, strict=True))
        own_keys, keys = class_keys(values, self._na()), class_keys(names, self._na())
        by_key = dict(zip(own_keys, values, strict=True))
        found = [by_name[name] if name in by_name else by_key[key] for name, key in zip(names, keys, strict=True)]
        classes = dict(zip(keys, found, strict=True))
        for value, key in zip(values, own_keys, strict=True):
            if warns and classes.get(key, value) != value:
                warn(f"the labels {classes[key]!r} and {value!r} are one class, which predict gives as the first")
                break
        # Nullable numbers, and the members of a list, get the type that NumPy finds for them.
        boxed = dtype.kind == "O" and (isinstance(y, list | tuple) or not isinstance(found[0], str))
        return np.array(found, dtype=None if boxed else dtype)

    def _sign(self) -> int:
        """Return -1 if a binomial model's positive class is classes_[0]."""
        return 1 if self._order[1] == 1 else -1

    def decision_function(self, X: Any, *, offset: ArrayLike | None = None) -> Floats:
        """Return each row's log odds of ``classes_[1]``, or if there are more classes a linear predictor for each."""
        result = self._predict(X, offset, link=True)
        if "columns" not in result:
            return np.asarray(self._sign() * result["values"])
        links = np.column_stack(result["columns"])[:, self._order]
        return links if len(self.classes_) > 2 else np.asarray(links[:, 1] - links[:, 0])

    def predict_proba(self, X: Any, *, offset: ArrayLike | None = None) -> Floats:
        """Return each row's probability of each of ``classes_``."""
        result = self._predict(X, offset)
        columns = result.get("columns") or [1 - result["values"], result["values"]]
        return np.column_stack(columns)[:, self._order]

    def predict(self, X: Any, *, offset: ArrayLike | None = None) -> NDArray[Any]:
        """Return each row's likeliest class."""
        links = self.decision_function(X, offset=offset)
        if np.isnan(links).any():
            raise ValueError('rows with missing values have no class: use predict_proba, or fit with missing="mean"')
        return np.asarray(self.classes_[links.argmax(axis=1) if links.ndim == 2 else (links > 0).astype(int)])


def _parse_labels(names: list[str]) -> NDArray[Any]:
    """Return a model file's labels as pandas would read them from the data."""
    if {name.lower() for name in names} == {"false", "true"}:
        return np.array([name.lower() == "true" for name in names])
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            return np.array([kind(name) for name in names])
    return np.array(names, dtype=object)


@_documented
@dataclass(repr=False, eq=False, kw_only=True)
class TransferCox(TransferEstimator):
    """Sparse or low-rank Cox regression of survival times, with the help of the sources that resemble the target.

    ``y`` is any of: an array or a data frame of two columns, the time and then the event; a structured array with a
    boolean field for the event and another for the time, as scikit-survival has; or the times, with ``event`` beside.
    An event is 1 or True, and a censored time is 0 or False.

    Parameters
    ----------
    ties : {{"efron", "breslow"}}, default="efron"
        How events at one time are treated.
    positive : label, optional
        The value that means an event, if they are coded in another way. Every other value is then censored.
    {parameters}

    Attributes
    ----------
    coef_ : ndarray of shape (n_features,), or the matrices' shape
        The log hazard ratios.
    intercept_ : float
        0, since the baseline hazard takes its place.
    {attributes}
    """

    ties: str = "efron"
    positive: Any = None

    # With metadata routing on, these are passed on unasked too, since neither a fit nor a score is right without.
    __metadata_request__fit = {"groups": True, "event": True}
    __metadata_request__score = {"event": True, "offset": True, "groups": False}

    def fit(
        self: Self,
        X: Any,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        *,
        groups: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        keep_together: ArrayLike | None = None,
        time_order: ArrayLike | None = None,
        event: ArrayLike | None = None,
    ) -> Self:
        """Fit as ``TransferRegressor.fit`` does. If y has only the times, event tells events from censored times."""
        rows = {"sample_weight": sample_weight, "groups": groups, "offset": offset, "event": event}
        return self._fit(X, y, {**rows, "keep_together": keep_together, "time_order": time_order})

    def _has_events(self, y: Any, rows: Mapping[str, Any]) -> bool:
        return rows.get("event") is not None or _split_survival(y) is not None

    def _split(self, y: Any, event: Any, censored: bool) -> dict[str, Any]:
        if event is None and (pair := _split_survival(y)):
            y, event = pair
        y = only_column(y)
        if event is None and censored:
            raise ValueError(
                "y has only times, so censored ones would be scored as events: give event too. A search or "
                "cross_val_score passes event only to fit, unless metadata routing is on: give y two columns, "
                "the time and the event"
            )
        if event is None:
            warn("y has only times and no event is given, so every time is taken as that of an event")
            event = np.ones(len(vector(y, "y")))
        return {"response": y, "event": event}

    def _add_family(self, spec: dict[str, Any], options: dict[str, Any], table: dict[str, Any]) -> None:
        spec["family"], spec["positive"] = "cox", None if self.positive is None else label(self.positive)
        options["ties"] = self.ties

    def _adopt_estimate(self, model: dict[str, Any], preprocessing: dict[str, Any], y: Any) -> None:
        self.coef_, self.intercept_ = model["coef"], 0.0

    def predict(self, X: Any, *, offset: ArrayLike | None = None, link: bool = False) -> Floats:
        """Return each row's relative risk, or with link its logarithm."""
        values: Floats = self._predict(X, offset, link=link)["values"]
        return values

    def predict_survival(self, X: Any, times: ArrayLike, *, offset: ArrayLike | None = None) -> Floats:
        """Return each row's probability of surviving beyond each of the times."""
        times = numbers(np.atleast_1d(times), "times")
        if len(times) == 0:
            raise ValueError("times is empty")
        return np.column_stack(self._predict(X, offset, times=times)["columns"])

    def score(
        self,
        X: Any,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        *,
        event: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        groups: ArrayLike | None = None,
        **rows: ArrayLike | None,
    ) -> float:
        """Return Harrell's concordance of the risks with the times. The arguments are those of ``fit``."""
        rows |= {"sample_weight": sample_weight, "event": event, "offset": offset, "groups": groups}
        return float(self._held_out("score", X, y, rows)["agreement"])

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.positive_only = True
        return tags

    def _more_tags(self) -> dict[str, Any]:
        return {"requires_positive_y": True}


def _split_survival(y: Any) -> tuple[Any, Any] | None:
    """Return the times and the events in y, or None if it has only times."""
    y = _frames.native(y, "y")
    columns = _frames.columns(y)
    if columns is None:
        array = np.asarray(y, dtype=object if isinstance(y, list | tuple) else None)
        columns = list(array.T) if array.ndim == 2 else [y]
    if len(columns) == 1:
        return None
    if len(columns) != 2:
        raise ValueError(f"y must have two columns, the time and the event, not {len(columns)}")
    first = (value for value in vector(columns[0], "y") if not is_missing(value))
    is_event = all(isinstance(value, bool | np.bool_) for value in first)
    return (columns[1], columns[0]) if is_event else (columns[0], columns[1])


def load(path: FilePath) -> TransferRegressor | TransferClassifier | TransferCox:
    """Return the fitted estimator in a model file, whether Python, R, Go or the command wrote it."""
    file = Path(path).read_bytes()
    try:
        description = call("describe", file=file)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    model, preprocessing, columns = description["model"], description["input"], description["columns"]
    family, options = model["family"], model.get("options", {})
    intercept = not options.get("no_intercept")
    estimator: TransferRegressor | TransferClassifier | TransferCox
    if family == "cox":
        estimator = TransferCox(ties=options.get("ties") or "efron", positive=preprocessing.get("event_codes", "01")[1])
    elif family in call("families")["labels"] and not preprocessing["proportions"]:
        positive = preprocessing.get("classes", [None])[-1]
        estimator = TransferClassifier(family=family, positive=positive, fit_intercept=intercept)
    else:
        estimator = TransferRegressor(family=family, fit_intercept=intercept)
    estimator._recall(model, preprocessing)
    estimator._adopt(file, description)
    by_place = positional_names(len(columns))
    if estimator.categorical and set(columns) == set(by_place):  # those of an array, whose categorical ones come last
        estimator._set_columns(by_place, len(columns), named=False)
    else:
        named = bool(preprocessing["named"]) or columns != by_place
        estimator._set_columns(columns if named else None, len(columns), named, knows_order=not estimator.categorical)
    return estimator
