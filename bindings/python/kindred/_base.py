"""What the estimators share: fitting and comparing."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from numpy.typing import ArrayLike

from ._columns import factorize
from ._comparison import Comparison, comparison_of
from ._fitted import Fitted
from ._library import call
from ._settings import as_list

Self = TypeVar("Self", bound="TransferEstimator")


class TransferEstimator(Fitted):
    """The base of the estimators."""

    # With metadata routing on, searches and pipelines pass groups on unasked, since a fit is not a transfer without.
    __metadata_request__fit = {"groups": True}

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
        self._censored = self._has_events(y, rows)
        return self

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
            new = self._features(given.pop("X"), has_text=bool(categorical))
            if not (new.names and x.names) and new.width != x.width:
                raise ValueError(f"the test's X has {new.width} features, but X has {x.width}")
            table = new.table((x.names and new.names) or names, categorical)
            by_role = self._by_role(given.pop("y"), given, censored=self._has_events(y, rows))
            request["table"] = table | self._columns_of(by_role, new.rows)
        result = call("compare", methods=None if methods is None else as_list(methods), **request)
        return comparison_of(result)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = tags.input_tags.three_d_array = tags.target_tags.required = True
        tags.input_tags.allow_nan = self.missing != "refuse"
        return tags

    def _more_tags(self) -> dict[str, Any]:  # before scikit-learn 1.6
        excepted = {"check_sample_weights_invariance": "the folds that tune a fit depend on the rows and their order"}
        return {"allow_nan": self.missing != "refuse", "requires_y": True, "_xfail_checks": excepted}
