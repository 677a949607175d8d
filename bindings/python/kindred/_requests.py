"""Turns the arguments of an estimator's methods into the library's requests."""

import functools
from collections.abc import Mapping
from numbers import Integral
from typing import Any

import numpy as np
from sklearn.utils.validation import column_or_1d

from . import _frames
from ._columns import labels, numbers, times
from ._features import Features, positional_names
from ._labels import label
from ._library import call, warn
from ._settings import Settings, as_list

# The arguments that are not named after their roles.
_ARGUMENTS = {"response": "y", "weights": "sample_weight", "group": "groups"}


@functools.cache
def _kinds() -> dict[str, str]:
    """Return the kind of each role that a table's column can have."""
    roles = call("roles")
    return dict(zip(roles["names"], roles["kinds"], strict=True))


class Requests(Settings):
    """The part of an estimator that reads X, y and the other arguments that have a value for each row."""

    def _split(self, y: Any, event: Any, censored: bool) -> dict[str, Any]:
        """Return the response, and any events. censored says that these are new rows of a study that has censoring."""
        if event is not None:
            raise TypeError("event is for TransferCox")
        return {"response": only_column(y)}

    def _response(self, y: Any) -> Any:
        """Return the response's column."""
        return numbers(y, "y", self._na())

    def _add_family(self, spec: dict[str, Any], options: dict[str, Any], table: dict[str, Any]) -> None:
        """Complete a request with what belongs to this estimator."""
        raise NotImplementedError

    def _has_events(self, y: Any, rows: Mapping[str, Any]) -> bool:
        """Tell whether the arguments say which times are censored."""
        return False

    def _features(self, X: Any, has_text: bool) -> Features:
        return Features(X, has_text, allows_missing=self.missing != "refuse", na=self._na())

    def _request(self, X: Any, y: Any, rows: Mapping[str, Any]) -> tuple[dict[str, Any], Features, list[str] | None]:
        """Return the request for a fit, its features, and the names that they have in it."""
        chosen = [] if self.categorical is None else as_list(self.categorical)
        x = self._features(X, has_text=bool(chosen))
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
        request = {"tables": [table], "spec": spec, "options": options, "names": _headers(given), "na": self._na()}
        return request, x, names

    def _by_role(self, y: Any, rows: Mapping[str, Any], censored: bool = False) -> dict[str, Any]:
        """Return the arguments that have a value for each row, by their roles."""
        if y is None:
            raise ValueError(f"{type(self).__name__} requires y to be passed, but the target y is None")
        roles = {_ARGUMENTS.get(role, role): role for role in _kinds() if role not in ("response", "event")}
        if unknown := set(rows) - set(roles) - {"event"}:
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        others = {roles[name]: values for name, values in rows.items() if name in roles and values is not None}
        return self._split(y, rows.get("event"), censored) | others

    def _columns_of(self, given: Mapping[str, Any], count: int) -> dict[str, Any]:
        """Return the table's column for each role, which must have that many rows."""
        columns: dict[str, Any] = {}
        for role, values in given.items():
            name, kind = _ARGUMENTS.get(role, role), _kinds()[role]
            if role == "response":
                column = self._response(values)
            elif kind == "numbers":
                column = numbers(np.full(count, values) if np.isscalar(values) else values, name, self._na())
            else:
                column = times(values, name) if kind == "times" else labels(values, name)
            if (size := len(column["codes"] if isinstance(column, dict) else column)) != count:
                raise ValueError(f"inconsistent numbers of samples: X has {count}, and {name} has {size}")
            columns[role] = column
        return columns


def only_column(y: Any, warns: bool = True) -> Any:
    """Return y, or its column if it is a table of one, of which scikit-learn warns."""
    y = _frames.native(y, "y")
    if (columns := _frames.columns(y)) is not None:
        column_or_1d(np.empty((len(y), len(columns))), warn=warns)
        return columns[0]
    is_column = hasattr(y, "to_pylist") or hasattr(y, "to_list")
    return y if is_column or np.asarray(y).ndim == 1 else column_or_1d(y, warn=warns)


def _column_name(column: str | int, names: list[str]) -> str:
    if not isinstance(column, Integral):
        return str(column)
    if not -len(names) <= int(column) < len(names):
        raise ValueError(f"categorical has the position {column}, but X has {len(names)} columns")
    return names[int(column)]


def _headers(given: Mapping[str, Any]) -> dict[str, str]:
    """Return the names of the arguments that are a frame's columns, for the model file to record."""
    return {role: values.name for role, values in given.items() if isinstance(getattr(values, "name", None), str)}
