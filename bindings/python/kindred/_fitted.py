"""A fitted estimator: its attributes, how it reads new rows, and its model file."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from ._labels import cleaned, folded
from ._library import call, warn
from ._requests import Requests
from ._settings import shape_of

FilePath = str | os.PathLike[str]

ATTRIBUTES = """sources_ : list
        The groups that were selected as sources.
    datasets_ : list of dict
        The target and then every source, each with its "name", "rows", "selected", "distance" from the target, "weight"
        in a blend, "contribution" and "contribution_std_err" (NaN unless measured), and why it was "left_out", if so.
    features_ : ndarray of str
        The name of each coefficient, in the order of the columns. A categorical one has its indicators in its place.
    lam_, lam_q_, tau_ : float
        The parameters, whether given or tuned.
    validation_ : dict or None
        The target's cross-validated loss, as "final" and for the "target_alone", each with "mean" and "std_err".
    intervals_ : dict or None
        The "level", and for each of ``features_`` a debiased "estimate" with its "lower" and "upper" bounds.
    converged_ : bool
    n_features_in_ : int
    feature_names_in_ : ndarray of str
        Only if ``X`` was a data frame whose columns are named by strings."""


class Fitted(Requests):
    """The part of an estimator that holds the bytes of its model file, and nothing of the library's."""

    _censored = True  # whether times may be censored, as they may unless the fit was given times alone

    def _adopt_estimate(self, model: dict[str, Any], preprocessing: dict[str, Any], y: Any) -> None:
        """Set coef_ and the attributes that go with it. y is None for a model from a file."""
        raise NotImplementedError

    def _adopt(self, file: bytes, description: dict[str, Any], y: Any = None, groups: Sequence[Any] = ()) -> None:
        model, preprocessing = description["model"], description["input"]
        self.intervals_ = model.get("intervals")
        self._adopt_estimate(model, preprocessing, y)
        shape = shape_of(model)
        self._is_low_rank = shape is not None
        if shape:
            self.coef_: Any = self.coef_.reshape(*self.coef_.shape[:-1], *shape)
        self._file, self._preprocessing, self._needed = file, preprocessing, description["columns"]
        self.features_ = np.array(model["features"], dtype=object)
        self.lam_, self.lam_q_, self.tau_ = model["lambda"], model["lambda_q"], model["tau"]
        self.validation_, self.converged_ = model.get("validation"), bool(model["converged"])
        by_name = dict(zip(cleaned(groups), groups, strict=True))
        self.datasets_ = [
            {
                "name": by_name.get(d["name"], d["name"]),
                "rows": int(d["rows"]),
                "selected": bool(d["selected"]),
                "distance": d["distance"],
                "weight": d["weight"],
                "contribution": d.get("contribution", {}).get("mean", np.nan),
                "contribution_std_err": d.get("contribution", {}).get("std_err", np.nan),
                "left_out": d["left_out"] or None,
            }
            for d in model["datasets"]
        ]
        self.sources_ = [d["name"] for d in self.datasets_ if d["selected"]]

    def _set_columns(self, names: list[str] | None, width: int, named: bool, knows_order: bool = True) -> None:
        """Record the columns of X, in the order in which an array must have them."""
        self._columns, self.n_features_in_, self._knows_order = names, width, knows_order
        if names and self._categorical() and not self._is_low_rank:
            self._follow_columns(names)
        if named:
            self.feature_names_in_ = np.array(names, dtype=object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_

    def _categorical(self) -> list[str]:
        return [factor["column"] for factor in self._preprocessing.get("categorical", [])]

    def _follow_columns(self, names: list[str]) -> None:
        """Move the indicators, which the library puts last, to their columns' places, as scikit-learn assumes."""
        places = {name: at for at, name in enumerate(cleaned(names))}
        for factor in self._preprocessing["categorical"]:
            column = factor["column"]
            places = {f"{column}={level}": places.get(column, len(names)) for level in factor["levels"]} | places
        order = np.argsort([places.get(feature, len(names)) for feature in self.features_], kind="stable")
        self.coef_, self.features_ = self.coef_[..., order], self.features_[order]
        if bounds := self.intervals_:
            bounds.update({name: bounds[name][order] for name in ("estimate", "lower", "upper")})

    def _new_rows(self, X: Any) -> tuple[dict[str, Any], int]:
        """Return a table of new rows, and their number. A frame's columns are found by name, and others by position."""
        check_is_fitted(self)
        categorical = self._categorical()
        x, named = self._features(X, has_text=bool(categorical)), hasattr(self, "feature_names_in_")
        if x.names is not None and (named or set(self._needed) <= set(x.names)):
            only = set(self._needed)
            if not only <= set(x.names):
                wanted = set(folded(only))
                only = {name for name, key in zip(x.names, folded(x.names), strict=True) if key in wanted}
            return x.table(x.names, categorical, only or None) | {"name": "X"}, x.rows
        if x.width != self.n_features_in_:
            name, width = type(self).__name__, self.n_features_in_
            raise ValueError(f"X has {x.width} features, but {name} is expecting {width} features as input")
        if not self._knows_order:
            raise ValueError("a model file does not record where its categorical columns stood, so X must be a frame")
        if named or x.names is not None:
            warn("only one of X and the fit's X has feature names, so the columns are matched by position")
        if self.missing == "refuse" and self.match_features == "all":
            x.check_finite()  # as scikit-learn asks, though the library reads only the features in use
        return x.table(self._columns, categorical) | {"name": "X"}, x.rows

    def _predict(self, X: Any, offset: ArrayLike | None, **scale: Any) -> dict[str, Any]:
        table, count = self._new_rows(X)
        if offset is not None:
            table |= self._columns_of({"offset": offset}, count)
        return call("predict", file=self._file, table=table, missing=self._missing_now(), na=self._na(), **scale)

    def _missing_now(self) -> str | None:
        """Return what to do about missing values in new rows, if set_params has changed that since the fit."""
        return None if self.missing == (self._preprocessing["missing"] or "refuse") else self.missing

    def _held_out(self, operation: str, X: Any, y: Any, rows: Mapping[str, Any]) -> dict[str, Any]:
        table, count = self._new_rows(X)
        given = self._by_role(y, rows, self._censored)
        table |= {"weights": np.ones(count), "name": "test rows"} | self._columns_of(given, count)
        return call(operation, file=self._file, table=table, missing=self._missing_now(), na=self._na())

    def summary(self) -> str:
        """Return a description of the fit in plain text: whether transfer helped, the sources, the coefficients."""
        check_is_fitted(self)
        return str(call("summary", file=self._file)["text"])

    def report(
        self, path: FilePath | None = None, X: Any = None, y: ArrayLike | None = None, **rows: ArrayLike | None
    ) -> str:
        """Return a report on the fit as one HTML page with plots, and write it to path if that is given.

        With X, y and any other arguments of ``fit``, it also scores those rows, which the fit should not have seen.
        If they have groups, only the target's are scored.
        """
        check_is_fitted(self)
        if X is None and (y is not None or rows):
            raise ValueError("the rows to score need X")
        result = call("report", file=self._file) if X is None else self._held_out("report", X, y, rows)
        if path is not None:
            _write(path, result["html"].encode())
        return str(result["html"])

    def save(self, path: FilePath) -> None:
        """Write the model file, which ``kindred.load``, the command, R and Go all read."""
        check_is_fitted(self)
        _write(path, self._file)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_file")


def _write(path: FilePath, data: bytes) -> None:
    """Replace a file only once the new one is whole."""
    try:
        call("save", file=data, path=os.fsdecode(path))
    except ValueError as error:
        raise OSError(str(error)) from None
