"""The estimators keep to scikit-learn's conventions."""

import functools
import inspect
import pickle

import numpy as np
import pytest
from conftest import FEATURES, FIXED
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.linear_model import Lasso, LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import kindred
from kindred import TransferClassifier, TransferCox, TransferRegressor

ESTIMATORS = (TransferRegressor, TransferClassifier, TransferCox)


# The checks that may fail. Before 1.6 scikit-learn has one such, and reads it from the estimators' tags.
EXCEPTED = {
    f"check_sample_weight_equivalence_on_{kind}_data": "the folds that tune a fit depend on the rows and their order"
    for kind in ("dense", "sparse")
}
TAKES_EXCEPTIONS = "expected_failed_checks" in inspect.signature(parametrize_with_checks).parameters


@pytest.mark.filterwarnings("ignore::kindred.KindredWarning")
@parametrize_with_checks(
    [estimator() for estimator in ESTIMATORS],
    **({"expected_failed_checks": lambda _: EXCEPTED} if TAKES_EXCEPTIONS else {}),
)
def test_check_estimator(estimator, check):
    check(estimator)


@pytest.mark.parametrize(
    ("estimator", "response"), [(TransferRegressor(), "price"), (TransferClassifier(), "kind"), (TransferCox(), "days")]
)
def test_untuned_weights_are_repeated_rows(estimator, response, study):
    """This is what the excepted checks ask. Efron's rule for ties would tell copies of a row from one row."""
    cox = isinstance(estimator, TransferCox)
    estimator.set_params(lam=0.02, refine="none", **({"ties": "breslow"} if cox else {}))
    y, counts = ["days", "died"] if cox else response, study.stage - 1
    repeated = study.loc[study.index.repeat(counts)]
    want = estimator.fit(repeated[FEATURES], repeated[y]).coef_
    assert want.any()
    assert_allclose(estimator.fit(study[FEATURES], study[y], counts).coef_, want, atol=1e-7)


def test_the_target_alone_is_scikit_learns_lasso(study):
    X, exact = study[FEATURES], {"lam": 0.02, "refine": "none", "standardize": False}
    y = study.price + study.g2
    lasso = Lasso(alpha=0.02, tol=1e-12).fit(X, y, sample_weight=study.w)
    ours = TransferRegressor(**exact).fit(X, y, study.w)
    assert_allclose(ours.coef_, lasso.coef_, atol=1e-7)
    assert_allclose(ours.predict(X), lasso.predict(X), atol=1e-7)

    # The library's positive class is "case", and scikit-learn's is "control".
    l1 = {"penalty": "l1"} if LogisticRegression().l1_ratio is None else {"l1_ratio": 1}  # from scikit-learn 1.8
    logistic = LogisticRegression(**l1, C=1 / (0.02 * len(X)), solver="saga", tol=1e-10, max_iter=10_000)
    logistic.fit(X, study.status)
    ours = TransferClassifier(**exact).fit(X, study.status)
    assert_array_equal(ours.classes_, logistic.classes_)
    assert_allclose(ours.coef_, logistic.coef_, atol=1e-6)
    assert_allclose(ours.intercept_, logistic.intercept_, atol=1e-6)
    assert_allclose(ours.predict_proba(X), logistic.predict_proba(X), atol=1e-6)
    assert_allclose(ours.decision_function(X), logistic.decision_function(X), atol=1e-6)
    assert_array_equal(ours.predict(X), logistic.predict(X))


def test_intervals_follow_the_classes(study):
    fit = functools.partial(TransferClassifier, intervals=0.9, lam=0.03)
    oslo = study.query("site != 'Rome'")
    for positive in ("case", "control"):
        bounds = fit(positive=positive).fit(oslo[FEATURES], oslo.status).intervals_
        assert bounds["lower"][0] < bounds["estimate"][0] < bounds["upper"][0] < 0  # g0 makes a control less likely


def test_a_search_over_a_pipeline(study):
    pipeline = Pipeline([("scale", StandardScaler()), ("model", TransferRegressor("Oslo"))])
    folds = kindred.target_folds(study.site, "Oslo", 3)
    assert sorted(np.concatenate([test for _, test in folds])) == list(study.index[study.site == "Oslo"])
    search = GridSearchCV(pipeline, {"model__lam": [100, 0.02]}, cv=folds, n_jobs=2, error_score="raise")
    search.fit(study[FEATURES], study.price, model__groups=study.site)
    assert search.best_params_ == {"model__lam": 0.02}
    assert search.best_score_ > 0.5
    assert search.best_estimator_[-1].sources_ == ["Bergen"]


def test_a_target_without_groups_is_not_silent(study):
    with pytest.warns(kindred.KindredWarning, match="no groups") as caught:
        TransferRegressor("Oslo", **FIXED).fit(study[FEATURES], study.price)
    assert caught[0].filename == __file__


def test_pickle_and_clone(study):
    X = study[[*FEATURES, "sex"]]
    model = TransferClassifier("Oslo", **FIXED).fit(X, study.kind, groups=study.site)
    assert_array_equal(pickle.loads(pickle.dumps(model)).predict_proba(X), model.predict_proba(X))
    assert clone(model).get_params() == model.get_params()
    assert not hasattr(clone(model), "coef_")


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_every_parameter_is_documented(estimator):
    lines = (line.strip().partition(" : ") for line in estimator.__doc__.splitlines())
    documented = {name for names, colon, _ in lines if colon for name in names.split(", ")}
    assert set(estimator().get_params()) <= documented
