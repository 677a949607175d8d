"""Every form of the same data gives the same model, and bad data give a clear error."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from conftest import FEATURES, FIXED
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import kindred
from kindred import TransferClassifier, TransferCox, TransferRegressor


def unsorted_with_wide_indices(X):
    flipped = sparse.csr_matrix(X[:, ::-1])
    matrix = sparse.csr_matrix((flipped.data, X.shape[1] - 1 - flipped.indices, flipped.indptr), X.shape)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int64), matrix.indptr.astype(np.int64)
    return matrix


FORMS = {
    "fortran": np.asfortranarray,
    "strided": lambda X: np.repeat(X, 2, axis=1)[:, ::2],
    "float32": lambda X: X.astype(np.float32),
    "big-endian": lambda X: X.astype(">f8"),
    "lists": np.ndarray.tolist,
    "csr": sparse.csr_matrix,
    "csc": sparse.csc_array,
    "coo": sparse.coo_matrix,
    "unsorted": unsorted_with_wide_indices,
    "frame": pd.DataFrame,
    "named frame": lambda X: pd.DataFrame(X, columns=["y", "group", "", "a  b", "Y", "é"]),
    "mixed frame": lambda X: pd.DataFrame(X).astype({0: "Int64", 1: object, 2: np.int8}),
    "sparse frame": lambda X: pd.DataFrame.sparse.from_spmatrix(sparse.csr_matrix(X)),
}


@pytest.mark.filterwarnings("error::kindred.KindredWarning", "ignore:pandas.DataFrame with sparse")
@pytest.mark.parametrize("form", FORMS)
def test_forms_of_features(form, study):
    X = study[FEATURES].to_numpy().round().copy(order="C")
    rows = {"groups": study.site.tolist(), "sample_weight": study.w.to_numpy()}
    want = TransferRegressor("Oslo", **FIXED).fit(X, study.price.to_numpy(), **rows)
    got = TransferRegressor("Oslo", **FIXED).fit(FORMS[form](X), study.price.to_numpy(), **rows)
    assert want.coef_[0] > 0.5
    assert_allclose(got.coef_, want.coef_, atol=1e-8)
    assert_allclose(got.predict(FORMS[form](X)), X @ want.coef_ + want.intercept_, atol=1e-8)


def test_a_fortran_array_of_matrices(study):
    X = study[FEATURES].to_numpy().reshape(-1, 2, 3)
    want, got = (TransferRegressor(lam=0.01).fit(X.copy(order=order), study.price).coef_ for order in "CF")
    assert_array_equal(got, want)


@pytest.mark.parametrize("form", [np.asarray, np.asfortranarray, pd.DataFrame, lambda X: pd.DataFrame(X).assign(z="a")])
def test_python_makes_no_copy(form):
    rng = np.random.default_rng(0)
    X, y = form(rng.normal(size=(2000, 200))), rng.normal(size=2000)
    X = X.copy() if hasattr(X, "z") else X  # which gives each column consecutive values
    tracemalloc.start()
    TransferRegressor(lam=0.1, refine="none").fit(X, y)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2000 * 200 * 8 / 4


def test_frames_are_matched_by_name(study):
    X = study[["sex", *FEATURES, "stage"]].astype({"stage": "category"})
    model = TransferRegressor(lam=0.01).fit(X, study.price + (study.stage == 2))
    assert list(model.feature_names_in_) == list(X)
    assert list(model.features_) == ["sex=m", *FEATURES, "stage=1", "stage=2", "stage=3"]
    expanded = np.column_stack([study.sex == "m", study[FEATURES], pd.get_dummies(study.stage)]).astype(float)
    want = expanded @ model.coef_ + model.intercept_
    assert_allclose(model.predict(study.iloc[:, ::-1].assign(day=pd.Timestamp(0))), want)
    with pytest.warns(kindred.KindredWarning, match="by position"):
        assert_allclose(model.predict(X.to_numpy()), want)
    with pytest.raises(ValueError, match='no column is named "stage"'):
        model.predict(X.drop(columns="stage"))

    by_position = TransferRegressor(lam=0.01, categorical=[0, -1]).fit(X.to_numpy(), study.price + (study.stage == 2))
    assert_allclose(by_position.predict(X.to_numpy()), want)


@pytest.mark.filterwarnings("ignore:.*separate")
@pytest.mark.parametrize("labels", [[False, True], [-1, 1], [2.0, 10.0], ["yes", "no"], [" a", "B"], [7, 10, -3]])
def test_labels_come_back_as_they_were(labels, study):
    y = np.array(labels)[np.digitize(study.g0, [0, 1][: len(labels) - 1])]
    groups = np.arange(len(y)) % 2 * 10
    model = TransferClassifier(10, lam=0.005, lam_q=0.1, tau=np.inf).fit(study[FEATURES], y, groups=groups)
    assert_array_equal(model.classes_, np.unique(y))
    assert model.predict(study[FEATURES]).dtype == y.dtype
    assert model.score(study[FEATURES], y) > 0.9
    assert model.sources_ == [0]


def test_nullable_labels_can_be_scored(study):
    y = (study.g0 + study.price / 4 > 0).astype("boolean")
    assert TransferClassifier(lam=0.02).fit(study[FEATURES], y).score(study[FEATURES], y.astype(bool)) > 0.8


def test_forms_of_survival_times(study):
    X, fit = study[FEATURES], TransferCox(lam=0.02, refine="none").fit
    want = fit(X, study.days, event=study.died).coef_
    records = np.array(list(zip(study.died, study.days, strict=True)), dtype=[("dead", bool), ("time", float)])
    for y in (records, study[["days", "died"]], np.column_stack([study.days, study.died])):
        assert_array_equal(fit(X, y).coef_, want)

    model = fit(X, records)
    risk, days, died = model.predict(X), study.days.to_numpy(), study.died.to_numpy()
    comparable = died[:, None] & ((days[:, None] < days) | (days[:, None] == days) & ~died)
    assert model.score(X, records) == pytest.approx((risk[:, None] > risk)[comparable].mean())


def test_dates_order_the_folds(study):
    def loss(order):
        return TransferRegressor().fit(study[FEATURES], study.price, time_order=order).validation_["final"]

    dates = pd.Timestamp("2024-01-01") + pd.to_timedelta(study.month, unit="D")
    assert loss(study.month) == loss(dates) == loss(dates.dt.tz_localize("UTC")) == loss(dates.dt.date) != loss(None)


def test_rows_with_missing_values_can_be_left_out(study):
    X, y = study[FEATURES].copy(), study.status.copy()
    X.loc[0, "g0"], y[1] = np.nan, None
    with pytest.warns(kindred.KindredWarning, match="left out 2 of 150 rows"):
        model = TransferClassifier(missing="drop", lam=0.01, refine="none").fit(X, y)
    assert_allclose(model.coef_, TransferClassifier(lam=0.01, refine="none").fit(X[2:], y[2:]).coef_)
    with pytest.warns(kindred.KindredWarning):
        assert np.isnan(model.predict_proba(X)[:2, 0]).tolist() == [True, False]


def spoil(table, column, value):
    table = table.copy()
    table.loc[4, column] = value
    return table


@pytest.mark.parametrize(
    ("parameters", "change", "message"),
    [
        ({}, lambda s: {"X": spoil(s, "g2", np.nan)[FEATURES]}, r'row 5, column "g2": .*use missing="drop"'),
        ({}, lambda s: {"X": spoil(s, "g2", np.inf)[FEATURES]}, 'row 5, column "g2": inf is not a finite'),
        ({}, lambda s: {"X": s[["g0", "g0"]]}, "more than one column named 'g0'"),
        ({}, lambda s: {"X": s[FEATURES].assign(day=pd.Timestamp(0))}, "'day' must have real numbers"),
        ({}, lambda s: {"y": s.price[1:]}, "X has 150, and y has 149"),
        ({}, lambda s: {"y": s.status}, "y must have numbers"),
        ({}, lambda s: {"sample_weight": spoil(s, "w", -1).w}, 'row 5, column "w": a weight cannot be negative'),
        ({"family": "poisson"}, lambda s: {}, 'column "price"'),
        ({"family": "cox"}, lambda s: {}, "family must be one of"),
        ({"target": "Olso"}, lambda s: {}, r'no dataset is named "Olso" \(nearest: "Oslo".*; check target'),
        ({"target": None}, lambda s: {}, "groups needs target"),
        ({"use": ["Paris"]}, lambda s: {}, 'use: no source is named "Paris"'),
        ({"dataset_weights": {"Rome": 0}}, lambda s: {}, 'dataset_weights of "Rome" must be positive'),
        ({"lam": "small"}, lambda s: {}, "lam must be numeric"),
        ({"folds": 2.5}, lambda s: {}, "folds must be a whole number"),
        ({"missing": "median"}, lambda s: {}, "missing must be one of"),
        ({"shape": (4, 4)}, lambda s: {}, "4x4 has 16 entries"),
        ({"categorical": [9]}, lambda s: {}, "X has 6 columns"),
    ],
)
def test_errors_name_the_cause(parameters, change, message, study):
    arguments = {"X": study[FEATURES], "y": study.price, "groups": study.site, **change(study)}
    with pytest.raises(ValueError, match=message) as caught:
        TransferRegressor(**{"target": "Oslo", **parameters}).fit(**arguments)
    assert "--" not in str(caught.value)


def test_advice_is_in_pythons_terms(study):
    with pytest.warns(kindred.KindredWarning, match='"--id" looks like row numbers.* leave it out$'):
        TransferRegressor(lam=0.1).fit(pd.DataFrame({"--id": np.arange(150), "g0": study.g0}), study.price)
    model = TransferRegressor(lam=0.1).fit(study[FEATURES], study.price, offset=study.exposure)
    with pytest.raises(ValueError, match="need one: give offset$"):
        model.predict(study[FEATURES])


def test_a_damaged_file_is_refused(tmp_path, study):
    path = tmp_path / "model.json"
    TransferRegressor(lam=0.1).fit(study[FEATURES], study.price).save(path)
    assert list(tmp_path.iterdir()) == [path]
    path.write_bytes(path.read_bytes()[:200])
    with pytest.raises(ValueError, match="model.json: the model file is truncated"):
        kindred.load(path)


def test_penalty_factors_reach_the_features_that_were_meant(study):
    def fit(columns, factors):
        return TransferRegressor(penalty_factors=factors, **FIXED).fit(study[columns], study.price)

    assert list(fit(["g0", "g1"], pd.Series({"g1": 0, "g0": 1e6})).coef_ != 0) == [False, True]
    with pytest.raises(ValueError, match='"sex" is categorical, so give penalty_factors by name'):
        fit(["sex", "g0"], [0, 1e6])


def test_coefficients_follow_the_columns_and_survive_a_file(study, tmp_path):
    def fit(X, **more):
        return TransferRegressor(intervals=0.9, **FIXED, **more).fit(X, study.price)

    first, last = fit(study[["sex", "g0", "g1"]]), fit(study[["g0", "g1", "sex"]])
    assert list(first.features_) == ["sex=m", "g0", "g1"]
    assert_array_equal(fit(study[["sex", "g0", "g1"]].add_prefix("\ufeff")).features_, first.features_)
    assert_array_equal(first.coef_, last.coef_[[2, 0, 1]])
    assert_array_equal(first.intervals_["lower"], last.intervals_["lower"][[2, 0, 1]])
    first.save(tmp_path / "frame.json")
    with pytest.raises(ValueError, match="must be a frame"):
        kindred.load(tmp_path / "frame.json").predict(study[["sex", "g0", "g1"]].to_numpy())

    X = study[["stage", "g0", "g1"]].to_numpy()
    model = fit(X, categorical=[0])
    model.save(tmp_path / "array.json")
    loaded = kindred.load(tmp_path / "array.json")
    assert_array_equal(loaded.predict(X), model.predict(X))
    assert_array_equal(loaded.coef_, model.coef_)
