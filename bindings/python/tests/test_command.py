"""The package and the command agree, and read each other's model files."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import FEATURES, draw
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone

import kindred
from kindred import TransferClassifier, TransferCox, TransferRegressor

FLAGS = {"sample_weight": "--weights", "offset": "--offset", "keep_together": "--keep-together"}
FLAGS |= {"time_order": "--time-order", "event": "--event", "groups": "--group"}

CASES = {
    "gaussian": (TransferRegressor(intervals=0.9), "price", {"sample_weight": "w"}, "--intervals 0.9"),
    "poisson": (TransferRegressor(family="poisson"), "visits", {"offset": "exposure"}, "--family poisson"),
    "binomial": (TransferClassifier(intervals=0.9), "status", {}, "--family binomial --intervals 0.9"),
    "proportions": (TransferRegressor(family="binomial"), "share", {"sample_weight": "stage"}, "--family binomial"),
    "multinomial": (TransferClassifier(lam=0.03), "kind", {}, "--family multinomial --lambda 0.03"),
    "cox": (TransferCox(ties="breslow"), "days", {"event": "died"}, "--family cox --ties breslow"),
    "low rank": (TransferRegressor(shape=(2, 3)), "price", {}, "--shape 2x3"),
    "patients": (TransferRegressor(random_state=7), "price", {"keep_together": "patient"}, "--seed 7"),
    "months": (TransferRegressor(folds=3), "price", {"time_order": "month"}, "--folds 3"),
    "categories": (TransferRegressor(categorical=["stage", "sex"]), "price", {}, "--categorical stage,sex"),
    "gaps": (TransferRegressor(missing="mean"), "price", {}, "--missing mean"),
    "absent": (TransferRegressor(match_features="target"), "price", {}, "--match-features target"),
    "shared": (TransferRegressor(match_features="shared"), "price", {}, "--match-features shared"),
    "rival": (TransferRegressor(method="pool", validate="all"), "price", {}, "--method pool --validate all"),
    "by name": (
        TransferRegressor(use=["Bergen"], dataset_weights={"Bergen": 2}, penalty_factors={"g3": 0}, ridge=0.1),
        "price",
        {},
        "--use Bergen --dataset-weight Bergen=2 --penalty-factor g3=0 --ridge 0.1",
    ),
}


def predictions(model, X, offset):
    """Return what the command's predict writes."""
    if not isinstance(model, TransferClassifier):
        return {"prediction": model.predict(X, offset=offset)}
    chances = dict(zip(model.classes_, model.predict_proba(X).T, strict=True))
    if len(chances) == 2:
        return {"prediction": chances["case"]}
    return {"prediction": model.predict(X), **{f"probability_{name}": p for name, p in chances.items()}}


@pytest.mark.filterwarnings("ignore::kindred.KindredWarning")
@pytest.mark.parametrize("case", CASES)
def test_the_same_model(case, study, command):
    estimator, response, roles, flags = CASES[case]
    roles = {**roles, "groups": "site"}
    features = FEATURES + (estimator.categorical or [])
    new = draw(seed=1, rows=20)[[*reversed(features), "exposure"]]
    if case == "gaps":
        study.loc[5, "g1"] = new.loc[3, "g0"] = np.nan
    if estimator.match_features != "all":
        study.loc[study.site == "Bergen", "g1"] = np.nan
    study[[*features, response, *roles.values()]].to_csv("study.csv", index=False)
    new.to_csv("new.csv", index=False)
    flags += "".join(f" {FLAGS[role]} {column}" for role, column in roles.items())
    command(f"fit study.csv --target Oslo --response {response} {flags} -o command.json")

    rows = {role: study[column] for role, column in roles.items()}
    ours = clone(estimator).set_params(target="Oslo").fit(study[features], study[response], **rows)
    ours.save("python.json")
    theirs = kindred.load("command.json")
    assert type(theirs) is type(ours)
    assert np.abs(ours.coef_).max() > 0.1
    assert_allclose(ours.coef_, theirs.coef_, atol=1e-6)
    assert_allclose(ours.intercept_, theirs.intercept_, atol=1e-6)
    assert_array_equal(ours.features_, theirs.features_)
    files = [json.loads(Path(name).read_text()) for name in ("python.json", "command.json")]
    assert (files[0]["options"], files[0]["metadata"]) == (files[1]["options"], files[1]["metadata"])
    assert ours.sources_ == theirs.sources_
    assert ours.summary() == theirs.summary()
    assert_allclose(clone(theirs).fit(study[features], study[response], **rows).coef_, ours.coef_, atol=1e-6)

    offset = new.exposure if "offset" in roles else None
    expected = pd.read_csv(io.StringIO(command("predict python.json new.csv")))
    for model in (ours, theirs):
        pd.testing.assert_frame_equal(pd.DataFrame(predictions(model, new, offset)), expected, check_like=True)


def test_survival_and_the_report(study, command):
    X, y = study[FEATURES], study[["days", "died"]]
    model = TransferCox(lam=0.03).fit(X, y)
    model.save("model.json")
    study.to_csv("rows.csv", index=False)
    expected = pd.read_csv(io.StringIO(command("predict model.json rows.csv --times 30,90")))
    assert_allclose(model.predict_survival(X, [30, 90]), expected)

    command("report model.json --test rows.csv -o command.html")
    page = model.report("python.html", X, y)
    assert page == Path("python.html").read_text() == Path("command.html").read_text().replace("rows.csv", "test rows")
    assert page != model.report()


@pytest.mark.parametrize("held_out", [False, True])
def test_the_same_comparison(held_out, study, command):
    later = draw(seed=2).query("site == 'Oslo'")
    study[[*FEATURES, "price", "site"]].to_csv("study.csv", index=False)
    later.to_csv("later.csv", index=False)
    flags = "--group site --target Oslo --response price --method pool --lambda 0.05 --json"
    expected = json.loads(command(f"compare study.csv {flags}" + held_out * " --test later.csv"))

    test = (later[FEATURES[::-1]], later.price) if held_out else None
    estimator = TransferRegressor("Oslo", lam=0.05)
    got = estimator.compare(study[FEATURES], study.price, groups=study.site, methods=["pool"], test=test)
    tables = (pd.DataFrame(methods).drop(columns="seconds") for methods in (got.methods, expected["methods"]))
    pd.testing.assert_frame_equal(*tables, check_like=True, check_dtype=False)
    assert got.selections == expected["selections"]
    assert "pool fine-tuned" in repr(got)


def test_a_model_of_arrays_passes_to_arrays(study, command):
    X = study[FEATURES].to_numpy().reshape(-1, 2, 3)
    np.savez("target.npz", X=X, y=study.price)
    command("fit target.npz -o model.json")
    theirs, ours = kindred.load("model.json"), TransferRegressor().fit(X, study.price)
    assert ours.coef_.shape == (2, 3)
    assert_allclose(theirs.predict(X), ours.predict(X), atol=1e-6)
    assert_allclose(ours.predict(X), np.tensordot(X, ours.coef_) + ours.intercept_)
    with pytest.raises(ValueError, match="its matrices are 3x2"):
        ours.predict(X.reshape(-1, 3, 2))
