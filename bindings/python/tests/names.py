"""Lists all that a program can rely on, one fact to a line. To record a release, with its package installed:

    python names.py > releases/COMMIT.txt
"""

import dataclasses
import inspect
import tempfile
import warnings
from pathlib import Path

import numpy as np
from conftest import FEATURES, draw

import kindred


def signature(path, function):
    """Yield each parameter's kind, place and default, and then those that a call must have."""
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for at, p in enumerate(parameters):
        place = f" at {at}" if p.kind <= p.VAR_POSITIONAL else ""
        default = "" if p.default is p.empty else f" = {p.default!r}"
        yield f"{path}({p.name}): {p.kind.description}{place}{default}"
    required = [p.name for p in parameters if p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    yield f"{path} requires ({', '.join(required)})"


def is_ours(member):
    return getattr(inspect.unwrap(member), "__module__", "").partition(".")[0] == "kindred"


def declarations():
    for name in kindred.__all__:
        member = getattr(kindred, name)
        yield f"kindred.{name}"
        if not inspect.isclass(member):
            yield from signature(name, member)
            continue
        yield from (f"{name} is a {base.__name__}" for base in member.__mro__[1:] if is_promised(base))
        if hasattr(member, "fit"):
            yield from signature(name, member)
        for method, function in inspect.getmembers(member, inspect.isfunction):
            # scikit-learn makes the set_*_request methods, in some of its versions.
            if not method.startswith("_") and not method.endswith("_request") and is_ours(function):
                yield from signature(f"{name}.{method}", function)


def is_promised(base):
    return base.__name__ in ("BaseEstimator", "RegressorMixin", "ClassifierMixin", "UserWarning")


def contents(path, value):
    """Yield the type of a value, and of all that it holds."""
    if isinstance(value, np.ndarray):
        yield f"{path}: array of {value.ndim} dimensions, kind {value.dtype.kind}"
        return
    yield f"{path}: {type(value).__name__}"
    if isinstance(value, dict):
        for key, member in value.items():
            yield from contents(f"{path}[{key!r}]", member)
    elif isinstance(value, list | tuple):
        for member in value:
            yield from contents(f"{path}[]", member)
    elif dataclasses.is_dataclass(value):
        for name, member in vars(value).items():
            if not name.startswith("_") and (name.endswith("_") or not hasattr(value, "fit")):
                yield from contents(f"{path}.{name}", member)


def results(folder):
    study = draw()
    X, rows = study[FEATURES], {"groups": study.site}
    fits = {
        "gaussian": (kindred.TransferRegressor("Oslo", intervals=0.9, contributions=True), study.price),
        "low rank": (kindred.TransferRegressor("Oslo", shape=(2, 3)), study.price),
        "binomial": (kindred.TransferClassifier("Oslo", intervals=0.9), study.status),
        "multinomial": (kindred.TransferClassifier("Oslo", lam=0.03), study.kind),
        "cox": (kindred.TransferCox("Oslo"), study[["days", "died"]]),
    }
    calls = {"summary": (), "report": (), "predict_survival": (X, [30, 90])}
    calls |= dict.fromkeys(("predict", "predict_proba", "decision_function"), (X,))
    for kind, (model, y) in fits.items():
        yield from contents(kind, model.fit(X, y, **rows))
        for method, arguments in {**calls, "score": (X, y)}.items():
            if hasattr(model, method):
                result = getattr(model, method)(*arguments)
                yield from contents(f"{kind}.{method}()", float(result) if method == "score" else result)
        model.save(folder / "model.json")
        yield from contents(f"load({kind})", kindred.load(folder / "model.json"))
    comparison = kindred.TransferRegressor("Oslo", lam=0.05).compare(X, study.price, methods=["pool"], **rows)
    yield from contents("compare()", comparison)
    yield from contents("build_info()", kindred.build_info())
    yield from contents("target_folds()", kindred.target_folds(study.site, "Oslo"))
    yield from contents("__version__", kindred.__version__)


def names():
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", kindred.KindredWarning)
        return {*declarations(), *results(Path(folder))}


if __name__ == "__main__":
    print(*sorted(names()), sep="\n")
