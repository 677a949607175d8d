"""Each option reaches the library, and has its effect."""

import json

import numpy as np
import pandas as pd
import pytest
from conftest import FEATURES, FIXED
from numpy.testing import assert_allclose
from sklearn.linear_model import Lasso

import kindred
from kindred import TransferClassifier, TransferRegressor


def test_contributions(study):
    site = study.site.mask((study.site == "Bergen") & (study.index < 60), "Bodø")  # a lone source's comes free

    def bergen(**options):
        model = TransferRegressor("Oslo", **options).fit(study[FEATURES], study.price, groups=site)
        return next(d for d in model.datasets_ if d["name"] == "Bergen")

    measured = bergen(contributions=True)
    assert np.isfinite(measured["contribution"]) and measured["contribution_std_err"] > 0
    assert np.isnan(bergen()["contribution"])


def test_dense():
    rng = np.random.default_rng(0)
    X, site = rng.normal(size=(200, 60)), np.repeat([0, 1], [50, 150])
    y = X @ rng.normal(scale=0.15, size=60) + 2 * X[:, 0] + rng.normal(size=200)
    dense, usual = (TransferRegressor(0, refine="blend", dense=d).fit(X, y, groups=site).coef_ for d in (True, False))
    assert np.count_nonzero(usual) < np.count_nonzero(dense) == 60


def test_solver(study, tmp_path):
    def fit(**options):
        model = TransferRegressor("Oslo", refine="none", **FIXED, **options)
        return model.fit(study[FEATURES], study.price, groups=study.site)

    admm, usual = fit(solver="admm"), fit()
    assert_allclose(admm.coef_, usual.coef_, atol=1e-5)
    assert not np.array_equal(admm.coef_, usual.coef_)  # another route to the same optimum
    admm.save(tmp_path / "model.json")
    assert json.loads((tmp_path / "model.json").read_text())["options"]["solver"] == "admm"


def test_fit_intercept(study):
    X, options = study[FEATURES], {"lam": 0.02, "refine": "none", "standardize": False, "fit_intercept": False}
    ours = TransferRegressor(**options).fit(X, study.price + 3)
    assert ours.intercept_ == 0
    assert_allclose(ours.coef_, Lasso(0.02, fit_intercept=False, tol=1e-12).fit(X, study.price + 3).coef_, atol=1e-7)
    for y in (study.price > 1, study.kind):
        assert not TransferClassifier(**options).fit(X, y).intercept_.any()
        assert TransferClassifier(**options | {"fit_intercept": True}).fit(X, y).intercept_.all()


def test_no_check(study, tmp_path):
    copied = pd.concat([study, study.query("site == 'Oslo'")[:20].assign(site="Bergen")])

    def fit(X, **options):
        return TransferRegressor("Oslo", **FIXED, **options).fit(X[FEATURES], X.price, groups=X.site)

    with pytest.warns(kindred.KindredWarning, match="no_check=True"):
        checked = fit(copied)
    with pytest.warns(kindred.KindredWarning):
        kept = fit(copied, no_check=True)
    assert_allclose(checked.coef_, fit(study).coef_, atol=1e-8)
    assert np.abs(kept.coef_ - checked.coef_).max() > 1e-3
    kept.save(tmp_path / "model.json")
    assert kindred.load(tmp_path / "model.json").no_check is True
