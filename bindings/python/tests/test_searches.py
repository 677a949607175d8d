"""Searches and cross-validation get groups and events to where they are needed, or say that they cannot."""

import inspect

import numpy as np
import pytest
import sklearn
from conftest import FEATURES, FIXED
from numpy.testing import assert_allclose
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import kindred
from kindred import TransferCox, TransferRegressor

PARAMS = "params" if "params" in inspect.signature(cross_val_score).parameters else "fit_params"


@pytest.fixture
def routing():
    if PARAMS != "params":
        pytest.skip("searches route metadata from scikit-learn 1.4")
    with sklearn.config_context(enable_metadata_routing=True):
        yield


def concordances(study, folds):
    """Return Harrell's C in each fold, from its definition."""
    for train, test in ((study.iloc[train], study.iloc[test]) for train, test in folds):
        model = TransferCox("Oslo", **FIXED).fit(train[FEATURES], train.days, event=train.died, groups=train.site)
        risk, days, died = model.predict(test), test.days.to_numpy(), test.died.to_numpy()
        comparable = died[:, None] & ((days[:, None] < days) | (days[:, None] == days) & ~died)
        yield (risk[:, None] > risk)[comparable].mean()


def test_censored_times_are_not_scored_as_events(study):
    X, model, folds = study[FEATURES], TransferCox("Oslo", **FIXED), kindred.target_folds(study.site, "Oslo", 3)
    rows = {"event": study.died, "groups": study.site}
    with pytest.raises(ValueError, match="give y two columns"):
        cross_val_score(model, X, study.days, cv=folds, error_score="raise", **{PARAMS: rows})
    scores = cross_val_score(model, X, study[["days", "died"]], cv=folds, **{PARAMS: {"groups": study.site}})
    assert_allclose(scores, list(concordances(study, folds)))

    with pytest.raises(ValueError, match="give event too"):
        model.fit(X, study.days, **rows).report(None, X, study.days)
    with pytest.raises(ValueError, match="give event too"):
        model.compare(X, study.days, test=(X, study.days), **rows)


@pytest.mark.parametrize(
    "wrap",
    [clone, lambda m: m.set_score_request(event=True).set_fit_request(event=True), make_pipeline],
    ids=["unasked", "asked", "pipeline"],
)
def test_events_are_routed(wrap, study, routing):
    folds, rows = kindred.target_folds(study.site, "Oslo", 3), {"event": study.died, "groups": study.site}
    model = wrap(TransferCox("Oslo", **FIXED))
    scores = cross_val_score(model, study[FEATURES], study.days, cv=folds, params=rows, error_score="raise")
    assert_allclose(scores, list(concordances(study, folds)))


@pytest.mark.filterwarnings("error:.*no groups")
def test_groups_are_routed(study, routing):
    pipeline = make_pipeline(StandardScaler(), TransferRegressor("Oslo"))
    folds = kindred.target_folds(study.site, "Oslo", 3)
    search = GridSearchCV(pipeline, {"transferregressor__lam": [100, 0.02]}, cv=folds, error_score="raise")
    search.fit(study[FEATURES], study.price, groups=study.site)
    assert search.best_score_ > 0.5
    assert search.best_estimator_[-1].sources_ == ["Bergen"]


def test_a_search_that_keeps_the_groups_is_not_silent(study):
    search = GridSearchCV(TransferRegressor("Oslo"), {"lam": [0.02]}, cv=kindred.target_folds(study.site, "Oslo", 2))
    with pytest.warns(kindred.KindredWarning, match="no groups"):
        search.fit(study[FEATURES], study.price, groups=study.site)


def test_the_folds_have_the_target_that_the_fit_has(study):
    site = study.site.mask((study.site == "Oslo") & (study.index < 50), " Oslo ")
    held_out = np.concatenate([test for _, test in kindred.target_folds(site, "OSLO")])
    fitted = TransferRegressor("OSLO", **FIXED).fit(study[FEATURES], study.price, groups=site)
    assert sorted(held_out) == list(study.index[study.site == "Oslo"])
    assert fitted.datasets_[0]["rows"] == len(held_out)
