"""What the estimators share: fitting, comparing, reading new rows, and the model file."""

import os
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted, column_or_1d

from ._columns import factorize, label, labels, numbers, times
from ._features import Features, positional_names
from ._library import call, warn
from ._settings import Settings, as_list, shape_of

Self = TypeVar("Self", bound="TransferEstimator")
FilePath = str | os.PathLike[str]

ATTRIBUTES = """sources_ : list
        The groups that were selected as sources.
    datasets_ : list of dict
        The target and then every source, each with its "name", "rows", "selected", "distance" from the target,
        "contribution" and "contribution_std_err" (NaN unless measured), and why it was "left_out", if it was.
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

_INVISIBLE = str.maketrans("\u200b\ufeff\0", "  \ufffd")

# For each role that a table's column can have, the argument that gives it.
_ARGUMENTS = {
    "response": "y",
    "event": "event",
    "weights": "sample_weight",
    "offset": "offset",
    "group": "groups",
    "keep_together": "keep_together",
    "time_order": "time_order",
}


@dataclass(frozen=True, repr=False)
class Comparison:
    """The held-out losses of several methods. It prints as a table.

    Attributes
    ----------
    methods : list of dict
        A row for each, the default first, as ``pandas.DataFrame`` takes them: "label", "method", "loss", "std_err",
        "difference" from the default, "difference_std_err", "seconds" and more.
    selections : list of dict
        For each "label" and "source", the "times_selected".
    measure : str
        The name of the loss.
    """

    methods: list[dict[str, Any]]
    selections: list[dict[str, Any]]
    measure: str
    _text: str

    def __repr__(self) -> str:
        return self._text


class TransferEstimator(Settings):
    """The base of the estimators. A fitted one holds the bytes of its model file, and nothing of the library's."""

    # With metadata routing on, searches and pipelines pass groups on unasked, since a fit is not a transfer without.
    __metadata_request__fit = {"groups": True}

    def _split(self, y: Any, event: Any) -> dict[str, Any]:
        """Return the response, and any events."""
        if event is not None:
            raise TypeError("event is for TransferCox")
        return {"response": y}

    def _response(self, y: Any) -> Any:
        """Return the response's column."""
        return numbers(y, "y")

    def _add_family(self, spec: dict[str, Any], options: dict[str, Any], table: dict[str, Any]) -> None:
        """Complete a request with what belongs to this estimator."""
        raise NotImplementedError

    def _adopt_estimate(self, model: dict[str, Any], preprocessing: dict[str, Any], y: Any) -> None:
        """Set coef_ and the attributes that go with it. y is None for a model from a file."""
        raise NotImplementedError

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
    ) -> Self:
        """Fit the target's model, and select the sources that help it.

        Parameters
        ----------
        X : array, sparse matrix or data frame
            The rows of all datasets. An array of three dimensions, whose rows are matrices, gives a low-rank fit.
        y : array
            The response.
        sample_weight : array, optional
            A factor on each row's loss.
        groups : array, optional
            The dataset of each row. Without it, all rows are the target's.
        offset : array, optional
            A term that is added to each row's linear predictor. Predictions then need one too.
        keep_together : array, optional
            Rows with one value, such as a patient's visits, are held out together.
        time_order : array, optional
            Numbers or dates. Folds then train on earlier rows and test on later ones.
        """
        rows = {"sample_weight": sample_weight, "groups": groups, "offset": offset}
        return self._fit(X, y, {**rows, "keep_together": keep_together, "time_order": time_order})

    def _fit(self: Self, X: Any, y: Any, rows: dict[str, Any]) -> Self:
        request, x, names = self._request(X, y, rows)
        result = call("fit", **request)
        groups = [] if rows["groups"] is None else factorize(rows["groups"], "groups")[1]
        self._adopt(result["file"], result, y, groups)
        self._set_columns(names, x.width, named=x.names is not None)
        return self

    def _request(self, X: Any, y: Any, rows: Mapping[str, Any]) -> tuple[dict[str, Any], Features, list[str] | None]:
        """Return the request for a fit, its features, and the names that they have in it."""
        chosen = [] if self.categorical is None else as_list(self.categorical)
        x = Features(X, has_text=bool(chosen))
        if x.rows == 1:
            raise ValueError("X has only 1 sample")
        names = x.names or (positional_names(x.width) if chosen or not x.is_matrix else None)
        spec, options = self._spec_and_options()
        spec["categorical"] = [_column_name(column, names or []) for column in chosen]
        given = self._by_role(y, rows)
        table = x.table(names, spec["categorical"]) | self._columns_of(given, x.rows)
        if "group" in table and self.target is None:
            raise ValueError("groups needs target, the value that it has for the target's rows")
        if "group" in table:
            spec["target"], table["name"] = label(self.target), "X"
        elif self.target is not None:
            table["name"] = label(self.target)
            warn(
                "fit was given no groups, so all rows are pooled as the target's. A search or cross_val_score keeps "
                "groups for its own splits: put the estimator in a Pipeline and pass STEP__groups, or from "
                "scikit-learn 1.4 turn on metadata routing"
            )
        self._add_family(spec, options, table)
        return {"tables": [table], "spec": spec, "options": options, "names": _headers(given)}, x, names

    def _by_role(self, y: Any, rows: Mapping[str, Any]) -> dict[str, Any]:
        """Return the arguments that have a value for each row, by their roles."""
        if y is None:
            raise ValueError(f"{type(self).__name__} requires y to be passed, but the target y is None")
        roles = {argument: role for role, argument in _ARGUMENTS.items() if role not in ("response", "event")}
        if unknown := set(rows) - set(roles) - {"event"}:
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        others = {roles[name]: values for name, values in rows.items() if name in roles and values is not None}
        return self._split(y, rows.get("event")) | others

    def _columns_of(self, given: Mapping[str, Any], count: int) -> dict[str, Any]:
        """Return the table's column for each role, which must have that many rows."""
        columns: dict[str, Any] = {}
        for role, values in given.items():
            name = _ARGUMENTS[role]
            if role == "response":
                column = self._response(values if np.asarray(values).ndim == 1 else column_or_1d(values, warn=True))
            elif role in ("weights", "offset"):
                column = numbers(np.full(count, values) if np.isscalar(values) else values, name)
            else:
                column = times(values, name) if role == "time_order" else labels(values, name)
            if (size := len(column["codes"] if isinstance(column, dict) else column)) != count:
                raise ValueError(f"inconsistent numbers of samples: X has {count}, and {name} has {size}")
            columns[role] = column
        return columns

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
        by_name = {clean(label(group)): group for group in groups}
        self.datasets_ = [
            {
                "name": by_name.get(d["name"], d["name"]),
                "rows": int(d["rows"]),
                "selected": bool(d["selected"]),
                "distance": d["distance"],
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
        places = {clean(name): at for at, name in enumerate(names)}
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
        x, named = Features(X, has_text=bool(categorical)), hasattr(self, "feature_names_in_")
        if x.names is not None and (named or set(self._needed) <= set(x.names)):
            wanted = {clean(name).casefold() for name in self._needed}
            only = {name for name in x.names if clean(name).casefold() in wanted}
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
        return call("predict", file=self._file, table=table, missing=self._missing_now(), **scale)

    def _missing_now(self) -> str | None:
        """Return what to do about missing values in new rows, if set_params has changed that since the fit."""
        return None if self.missing == (self._preprocessing["missing"] or "refuse") else self.missing

    def _held_out(self, operation: str, X: Any, y: Any, rows: Mapping[str, Any]) -> dict[str, Any]:
        table, count = self._new_rows(X)
        table |= {"weights": np.ones(count), "name": "test rows"} | self._columns_of(self._by_role(y, rows), count)
        return call(operation, file=self._file, table=table, missing=self._missing_now())

    def compare(
        self,
        X: Any,
        y: ArrayLike,
        *,
        methods: Sequence[str] | None = None,
        test: tuple[Any, ArrayLike] | Mapping[str, Any] | None = None,
        **rows: ArrayLike | None,
    ) -> Comparison:
        """Compare methods by their loss on held-out rows of the target. The estimator is left as it is.

        Parameters
        ----------
        X, y, **rows
            As for ``fit``. Each method is fitted and tuned afresh without each fold of the target.
        methods : sequence of str, optional
            Those to set beside the default: by default all.
        test : (X, y) or mapping, optional
            Rows of the target to score in place of folds. A mapping has "X", "y" and any other arguments of ``fit``.
        """
        request, x, names = self._request(X, y, rows)
        request["options"]["method"] = None
        if test is not None:
            given = dict(test) if isinstance(test, Mapping) else dict(zip("Xy", test, strict=True))
            categorical = request["spec"]["categorical"]
            new = Features(given.pop("X"), has_text=bool(categorical))
            if not (new.names and x.names) and new.width != x.width:
                raise ValueError(f"the test's X has {new.width} features, but X has {x.width}")
            table = new.table((x.names and new.names) or names, categorical)
            request["table"] = table | self._columns_of(self._by_role(given.pop("y"), given), new.rows)
        result = call("compare", methods=None if methods is None else as_list(methods), **request)
        found = result["comparison"]
        counts = ("unconverged", "times_selected")
        tables = (
            [{key: int(value) if key in counts else value for key, value in row.items()} for row in found[name]]
            for name in ("methods", "selections")
        )
        return Comparison(next(tables), next(tables), found["measure"], result["text"].rstrip())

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

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = tags.input_tags.three_d_array = tags.target_tags.required = True
        tags.input_tags.allow_nan = self.missing != "refuse"
        return tags

    def _more_tags(self) -> dict[str, Any]:  # before scikit-learn 1.6
        excepted = {"check_sample_weights_invariance": "the folds that tune a fit depend on the rows and their order"}
        return {"allow_nan": self.missing != "refuse", "requires_y": True, "_xfail_checks": excepted}


def clean(name: str) -> str:
    """Return a name as the library keeps it."""
    return unicodedata.normalize("NFC", " ".join(name.translate(_INVISIBLE).split()))


def _column_name(column: str | int, names: list[str]) -> str:
    if not isinstance(column, Integral):
        return str(column)
    if not -len(names) <= int(column) < len(names):
        raise ValueError(f"categorical has the position {column}, but X has {len(names)} columns")
    return names[int(column)]


def _headers(given: Mapping[str, Any]) -> dict[str, str]:
    """Return the names of the arguments that are a frame's columns, for the model file to record."""
    return {role: values.name for role, values in given.items() if isinstance(getattr(values, "name", None), str)}


def _write(path: FilePath, data: bytes) -> None:
    """Replace a file only once the new one is whole."""
    try:
        call("save", file=data, path=os.fsdecode(path))
    except ValueError as error:
        raise OSError(str(error)) from None
