"""The library decides which labels are the same, and which are missing."""

import io

import numpy as np
import pandas as pd
import pytest
from conftest import FEATURES
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone

import kindred
from kindred import TransferClassifier, TransferCox, TransferRegressor

EXACT = {"lam": 0.02, "refine": "none"}


def relabel(study, labels):
    return study.kind.map(dict(zip(["low", "mid", "High"], labels, strict=True)))


@pytest.mark.parametrize(
    "labels",
    [[10**17 + 1, 10**17 + 2, 7], [f"{10**17 + 1}", f"{10**17 + 2}", "7"], ["1 2", "12", "b"], ["١", "1", "b"]],
)
def test_labels_that_the_library_keeps_apart(labels, study):
    X = study[FEATURES]
    model, plain = (TransferClassifier(**EXACT).fit(X, y) for y in (relabel(study, labels), study.kind))
    assert list(model.classes_) == sorted(labels)
    assert_array_equal(model.predict(X), relabel(study.assign(kind=plain.predict(X)), labels))


@pytest.mark.parametrize("pair", [("a", "A"), ("250.0", "250.00"), ("a-b", "a–b"), ("true", "1"), ("ａ", "a")])
@pytest.mark.parametrize("family", ["auto", "multinomial"])
def test_labels_that_the_library_joins(pair, family, study):
    X, y = study[FEATURES], relabel(study, [*pair, "z"])
    with pytest.warns(kindred.KindredWarning, match="one class"):
        model = TransferClassifier(family=family, **EXACT).fit(X, y)
    want = TransferClassifier(family=family, **EXACT).fit(X, study.kind == "High")
    assert model.classes_[model.classes_ != "z"].item() in pair
    assert_allclose(model.predict_proba(X)[:, list(model.classes_).index("z")], want.predict_proba(X)[:, 1], atol=1e-7)


def test_na_can_be_kept_as_a_class(study, tmp_path):
    X, y = study[FEATURES], relabel(study, ["EU", "NA", "SA"])
    with pytest.raises(ValueError, match='keep it with na="not:NA"'):
        TransferClassifier(**EXACT).fit(X, y)
    model = TransferClassifier(na="not:NA", **EXACT).fit(X, y)
    assert list(model.classes_) == ["EU", "NA", "SA"]
    assert model.datasets_[0]["rows"] == len(y)
    model.save(tmp_path / "model.json")
    loaded = kindred.load(tmp_path / "model.json")
    assert loaded.na == ["not:NA"]
    assert_array_equal(loaded.predict(X), model.predict(X))

    with pytest.warns(kindred.KindredWarning, match='na="not:NA"'):
        assert TransferClassifier(missing="drop", **EXACT).fit(X, y).coef_.shape == (1, len(FEATURES))


@pytest.mark.filterwarnings("ignore:.*filled")
@pytest.mark.parametrize("code", [-999, "no, never", "[Not Available]"])
def test_more_spellings_of_a_missing_value(code, study):
    gaps = study.index % 10 == 0
    blank = study[["g0", "g1", "sex"]].assign(sex=study.sex.mask(gaps))
    coded = blank.assign(sex=blank.sex.fillna(str(code)))
    if code == -999:
        blank["g0"], coded["g0"] = blank.g0.mask(gaps), coded.g0.mask(gaps, code)
    want = TransferRegressor(missing="mean", **EXACT).fit(blank, study.price)
    got = TransferRegressor(missing="mean", na=[-999, "no, never"], **EXACT).fit(coded, study.price)
    assert_array_equal(got.features_, want.features_)
    assert_allclose(got.predict(coded), want.predict(blank))


@pytest.mark.filterwarnings("ignore:.*left out")
@pytest.mark.parametrize(("word", "na"), [("[Not Available]", None), ("not reported", None), ("n.d.", "n.d.")])
def test_words_for_missing_numbers(word, na, study):
    blank = study.assign(g0=study.g0.mask(study.index % 20 == 0), days=study.days.mask(study.index % 25 == 1))
    worded = pd.read_csv(io.StringIO(blank.to_csv(na_rep=word)))
    assert worded.g0[0] == worded.days[1] == word
    model = TransferCox(missing="drop", na=na, **EXACT)
    want, got = (clone(model).fit(table[FEATURES], table[["days", "died"]]) for table in (blank, worded))
    assert list(got.features_) == FEATURES
    assert_allclose(got.coef_, want.coef_)
    assert_allclose(got.predict(worded), want.predict(blank))


def test_codes_beside_a_word_for_missing_stay_categories(study):
    X = study[["g0"]].assign(stage=study.stage.astype(str).mask(study.index == 3, "NA"))
    with pytest.warns(kindred.KindredWarning, match="left out 1 of"):
        model = TransferRegressor(missing="drop", **EXACT).fit(X, study.price)
    assert list(model.features_) == ["g0", "stage=1", "stage=2", "stage=3"]


def test_an_unknown_word_among_numbers_is_told(study):
    X = study[FEATURES].assign(g0=study.g0.astype(str).mask(study.index == 3, "n.d."))
    with pytest.warns(kindred.KindredWarning) as caught:
        TransferRegressor(**EXACT).fit(X, study.price)
    assert str(caught[0].message).startswith("'g0' has numbers but for 'n.d.'")
    with pytest.raises(ValueError, match="'n.d.'.*name it in na"):
        TransferRegressor(**EXACT).fit(study[["g1"]], X.g0)


def test_all_but_the_named_event_is_censored(study):
    X, reason = study[FEATURES], np.where(study.died, 0, study.stage)
    want = TransferCox(**EXACT).fit(X, study.days, event=study.died)
    got = TransferCox(positive=0, **EXACT).fit(X, study.days, event=reason)
    assert_allclose(got.coef_, want.coef_)
    assert got.score(X, study.days, event=reason) == want.score(X, study.days, event=study.died)


def test_times_that_differ_by_round_off_are_tied(study):
    years, entry = np.ceil(study.days / 50) / 10, 50 * study.w
    noisy = (entry + years) - entry
    assert noisy.nunique() > years.nunique()
    want, got = (TransferCox(**EXACT).fit(study[FEATURES], y, event=study.died).coef_ for y in (years, noisy))
    assert_allclose(got, want, atol=1e-8)


def test_dropping_only_censored_rows_is_not_silent(study):
    with pytest.warns(kindred.KindredWarning, match="censored"):
        days = study.days.where(study.died | (study.index < 20))
        TransferCox(missing="drop", **EXACT).fit(study[FEATURES], days, event=study.died)


def test_written_dates_order_the_folds(study):
    def loss(order):
        return TransferRegressor().fit(study[FEATURES], study.price, time_order=order).validation_["final"]

    months = pd.Series(pd.period_range("2020-01", periods=40, freq="M")[study.month])
    days = months.dt.to_timestamp() + pd.Timedelta(days=19)
    want = loss(study.month)
    assert loss(months) == loss(days.to_numpy().astype("datetime64[D]")) == want
    assert loss(days.dt.strftime("%b %Y")) == loss(days.dt.strftime("%d%m%Y")) == want
