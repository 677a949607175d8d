"""The frames and columns of any library keep their names, categories and missing values."""

import datetime

import numpy as np
import pandas as pd
import pytest
from conftest import FEATURES, FIXED
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import kindred
from kindred import TransferClassifier, TransferCox, TransferRegressor

pytestmark = pytest.mark.filterwarnings("error:.*(by position|sparse columns):kindred.KindredWarning")


def in_pandas(columns, categorical=()):
    frame = pd.DataFrame({name: pd.array(values) for name, values in columns.items()})
    return frame.astype(dict.fromkeys(categorical, "category"))


def in_polars(columns, categorical=()):
    pl = pytest.importorskip("polars")
    frame = pl.DataFrame(columns).with_columns(pl.col(name).cast(pl.String) for name in categorical)
    return frame.with_columns(pl.col(name).cast(pl.Categorical) for name in categorical)


def in_polars_with_enums(columns, categorical=()):
    pl = pytest.importorskip("polars")
    frame = in_polars(columns, categorical)
    levels = {name: ["unused", *frame[name].drop_nulls().unique().cast(pl.String)] for name in categorical}
    return frame.cast({name: pl.Enum(levels[name]) for name in categorical})


def in_a_batch(columns, categorical=()):
    pa = pytest.importorskip("pyarrow")
    arrays = {name: pa.array(values) for name, values in columns.items()}
    return pa.record_batch({name: a.dictionary_encode() if name in categorical else a for name, a in arrays.items()})


def in_chunks(columns, categorical=()):
    """Return a table whose chunks each have their own dictionaries."""
    pa = pytest.importorskip("pyarrow")
    table = pa.table(columns)
    for j, name in enumerate(columns):
        chunks = [table[name].chunk(0)[part] for part in (slice(7), slice(7, None))]
        chunks = [chunk.dictionary_encode() if name in categorical else chunk for chunk in chunks]
        table = table.set_column(j, name, pa.chunked_array(chunks))
    return table


def in_pandas_on_arrow(columns, categorical=()):
    return in_chunks(columns, categorical).to_pandas(types_mapper=pd.ArrowDtype)


class Stream:
    """The frame of some other library, which has only Arrow's protocol."""

    def __init__(self, columns, categorical=()):
        self.__arrow_c_stream__ = in_chunks(columns, categorical).__arrow_c_stream__


class Interchange:
    """The frame of some other library, which has only the interchange protocol."""

    def __init__(self, columns, categorical=()):
        self.__dataframe__ = in_pandas_plainly(columns, categorical).__dataframe__


def in_pandas_plainly(columns, categorical=()):
    return pd.DataFrame(columns).astype(dict.fromkeys(categorical, "category"))


LIBRARIES = [in_pandas, in_polars, in_polars_with_enums, in_a_batch, in_chunks, in_pandas_on_arrow]
each_library = pytest.mark.parametrize("make", LIBRARIES)


def lists(frame):
    return {name: column.tolist() for name, column in frame.items()}


@pytest.mark.filterwarnings("ignore:.*[Ii]nterchange")
@pytest.mark.parametrize("make", [*LIBRARIES, Stream, Interchange])
def test_names_and_categories_are_kept(make, study):
    X = study[["g0", "sex", "g1"]].assign(dose=(10 * study.stage).astype(str), ward=study.stage[::-1].to_numpy())
    y = study.g0 - 2 * study.g1 + (study.sex == "m") + 3 * (X.dose == "20") - (X.ward == 2)
    model = TransferRegressor(lam=1e-7, refine="none").fit(make(lists(X), ["dose", "ward"]), y)
    assert list(model.feature_names_in_) == list(X)
    assert list(model.features_) == "g0 sex=m g1 dose=10 dose=20 dose=30 ward=1 ward=2 ward=3".split()
    assert_allclose(model.predict(make(lists(X.iloc[:, ::-1]), ["dose", "ward"])), y, atol=1e-4)
    assert_allclose(model.predict(X), y, atol=1e-4)
    with pytest.raises(ValueError, match='no column is named "g1"'):
        model.predict(make(lists(X.rename(columns={"g1": "other"}))))


@each_library
def test_nulls_are_missing_values(make, study):
    columns = lists(study[["g0", "month", "died", "sex", "stage"]])
    for row, values in enumerate(columns.values()):
        values[3 * row] = None
    whole = study.drop(index=range(0, 15, 3))
    want = TransferRegressor(lam=0.01, refine="none", categorical="stage").fit(whole[list(columns)], whole.price)
    with pytest.warns(kindred.KindredWarning, match="left out 5 of 150 rows"):
        got = TransferRegressor(lam=0.01, refine="none", missing="drop").fit(make(columns, ["stage"]), study.price)
    assert_array_equal(got.features_, want.features_)
    assert_allclose(got.coef_, want.coef_, atol=1e-8)


@each_library
def test_other_arguments_may_be_columns(make, study):
    columns = lists(study)
    columns["day"] = [datetime.date(2021, 1, 1) + datetime.timedelta(9 * month) for month in columns["month"]]
    frame, X = make(columns, ["site", "kind"]), study[FEATURES]

    roles = {"groups": "site", "sample_weight": "w", "offset": "exposure", "event": "died", "time_order": "month"}
    want = TransferCox("Oslo", folds=3).fit(X, study.days, **{k: study[v].to_numpy() for k, v in roles.items()})
    roles["time_order"] = "day"
    got = TransferCox("Oslo", folds=3).fit(X, frame["days"], **{k: frame[v] for k, v in roles.items()})
    assert got.sources_ == want.sources_ == ["Bergen"]
    assert got.validation_["final"] == want.validation_["final"]
    for (_, ours), (_, theirs) in zip(*(kindred.target_folds(t["site"], "Oslo") for t in (frame, study)), strict=True):
        assert_array_equal(ours, theirs)

    want = TransferClassifier(lam=0.03, refine="none").fit(X, study.kind)
    assert_array_equal(TransferClassifier(lam=0.03, refine="none").fit(X, frame["kind"]).predict(X), want.predict(X))


@each_library
@pytest.mark.parametrize("order", [["days", "died"], ["died", "days"]])
def test_survival_times_may_be_a_frame(make, order, study):
    y = lists(study[order])
    y["died"][0] = None
    want = TransferCox(lam=0.02, refine="none").fit(study[FEATURES][1:], study.days[1:], event=study.died[1:])
    with pytest.warns(kindred.KindredWarning, match="left out 1 of"):
        got = TransferCox(lam=0.02, refine="none", missing="drop").fit(study[FEATURES], make(y))
    assert_allclose(got.coef_, want.coef_)


@each_library
def test_long_codes_stay_apart_beside_a_null(make, study):
    codes = [None, *(10**17 + study.stage[1:]).tolist()]
    frame = make({"code": codes, "g0": study.g0.tolist()})
    model = TransferRegressor(lam=0.01, categorical="code", missing="drop")
    with pytest.warns(kindred.KindredWarning, match="left out 1 of"):
        model.fit(frame, study.price)
    assert list(model.features_[:3]) == [f"code={10**17 + stage}" for stage in (1, 2, 3)]


@each_library
def test_a_date_is_no_feature(make, study):
    frame = make({"g0": study.g0.tolist(), "day": [datetime.date(2021, 1, 1)] * len(study)})
    with pytest.raises(ValueError, match="'day' must have"):
        TransferRegressor().fit(frame, study.price)


def test_the_row_names_of_pandas_are_no_feature_in_arrow(study):
    shuffled = study.sample(frac=1, random_state=0)
    table = pytest.importorskip("pyarrow").Table.from_pandas(shuffled[FEATURES])
    assert table.num_columns > len(FEATURES)
    assert list(TransferRegressor(**FIXED).fit(table, shuffled.price).features_) == FEATURES


def test_names_that_cannot_be_matched_are_told(study):
    with pytest.warns(kindred.KindredWarning, match="by position"):
        TransferRegressor(**FIXED).fit(study[FEATURES].rename(columns={"g1": 1}), study.price)


def test_a_lazy_frame_is_refused(study):
    with pytest.raises(ValueError, match=r"pass X.collect\(\)"):
        TransferRegressor().fit(in_polars(lists(study[FEATURES])).lazy(), study.price)


def test_records_and_masks_of_numpy(study):
    want = TransferRegressor(**FIXED).fit(study[["g0", "sex"]], study.price)
    assert_array_equal(want.predict(study[["sex", "g0"]].to_records(index=False)), want.predict(study))
    X = study[FEATURES].to_numpy()
    with pytest.raises(ValueError, match="row 1.*missing"):
        TransferRegressor().fit(np.ma.masked_equal(X, X[0, 0]), study.price)
    with pytest.raises(ValueError, match="row 1.*missing"):
        TransferRegressor().fit(X, np.ma.masked_equal(study.price.to_numpy(), study.price[0]))


@pytest.mark.parametrize("missing", ["refuse", "mean"])
@pytest.mark.parametrize("beside", [[], ["w"]])
def test_the_gaps_of_a_sparse_matrix_are_zeros(missing, beside, study):
    dense = (study[FEATURES] > 0).astype(float)
    frame = pd.DataFrame.sparse.from_spmatrix(sparse.csr_matrix(dense), columns=FEATURES)
    for name in beside:
        frame[name] = dense[name] = study[name]
    want, got = (TransferRegressor(missing=missing, **FIXED).fit(X, study.price) for X in (dense, frame))
    assert want.coef_[0] > 0.5
    assert_allclose(got.coef_, want.coef_, atol=1e-8)
    assert_allclose(got.predict(frame), want.predict(dense), atol=1e-8)


def test_other_gaps_that_are_nan_are_never_zeros_unsaid(study):
    def coef(X, **more):
        return TransferRegressor(**FIXED, **more).fit(X, study.price).coef_

    gaps = study[FEATURES].mask(study[FEATURES] < -1.5)
    with pytest.warns(kindred.KindredWarning, match="taken as 0: pass X.fillna"):
        assert_allclose(coef(gaps.astype("Sparse[float]")), coef(gaps.fillna(0)), atol=1e-8)
    assert_allclose(coef(gaps.astype("Sparse[float]").fillna(0)), coef(gaps.fillna(0)), atol=1e-8)
    with pytest.warns(kindred.KindredWarning, match="taken as missing"):
        assert_allclose(coef(gaps.astype("Sparse[float]"), missing="mean"), coef(gaps, missing="mean"))
    with pytest.raises(ValueError, match="missing"):  # it stores zeros, so its gaps are something else
        coef(gaps.round().astype("Sparse[float]"))
