"""Usage: fixtures.py [--write]

Computes the expected fits in sparse/testdata/fused-*.json and lowrank/testdata/*.json from the data and
parameters in those files, and fails if the files differ. With --write it stores the fits instead.

It minimizes the objective of docs/method.md with NumPy alone, and shares no code with kindred.
"""

import json
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Elementwise = Callable[[Array], Array]
Shape = tuple[int, int] | None  # of the coefficients under the nuclear norm; None means the l1 norm

FILES: dict[str, Shape] = {
    "sparse/testdata/fused": None,
    "lowrank/testdata/long": (4, 3),
    "lowrank/testdata/wide": (4, 6),
}
TOLERANCE = 1e-13  # of ADMM's residuals
DECIMALS = 11  # that are stored
AGREEMENT = 1e-9  # between the files and a new run, on any machine


def logistic(eta: Array) -> Array:
    return 1 / (1 + np.exp(-eta))


# A row's loss is A(eta) - y eta. These are A and its first two derivatives.
CUMULANTS: dict[str, tuple[Elementwise, Elementwise, Elementwise]] = {
    "gaussian": (lambda eta: eta**2 / 2, lambda eta: eta, np.ones_like),
    "binomial": (lambda eta: np.logaddexp(0, eta), logistic, lambda eta: logistic(eta) * logistic(-eta)),
    "poisson": (np.exp, np.exp, np.exp),
}


def norm(theta: Array, shape: Shape) -> float:
    return float(np.linalg.norm(theta.reshape(shape), "nuc") if shape else np.abs(theta).sum())


def prox(theta: Array, threshold: float, shape: Shape) -> Array:
    """Soft-thresholds the entries, or the singular values."""
    if shape is None:
        return theta - np.clip(theta, -threshold, threshold)
    u, s, vt = np.linalg.svd(theta.reshape(shape), full_matrices=False)
    return np.ravel(u * np.maximum(s - threshold, 0) @ vt)


@dataclass
class Study:
    """The datasets as one regression, whose unknowns w are each dataset's coefficients and then any intercepts."""

    family: str
    shape: Shape
    x: list[Array]
    y: Array
    intercepts: bool

    def __post_init__(self) -> None:
        rows = [len(x) for x in self.x]
        self.share = np.array(rows) / len(self.y)
        member = np.repeat(np.eye(len(rows)), rows, axis=0)
        blocks = np.hstack([member[:, [k]] * np.vstack(self.x) for k in range(len(rows))])
        self.design = np.hstack([blocks, member]) if self.intercepts else blocks
        # pick[k] @ w is the coefficients of dataset k.
        self.pick = np.array(np.split(np.eye(blocks.shape[1], self.design.shape[1]), len(rows)))

    def solve(self, lam: float, lam_q: float, fused: list[int]) -> Array:
        """Minimizes loss(w) + sum_j c_j R(D_j w) by ADMM, with one Newton step for each update of w."""
        _, mean, variance = CUMULANTS[self.family]
        d = np.vstack([*self.pick, *(self.pick[k] - self.pick[0] for k in fused)])
        c = np.concatenate([lam * self.share, lam_q * self.share[fused]])
        x, n, rho = self.design, len(self.y), 0.1
        w, z, u = np.zeros(x.shape[1]), np.zeros(len(d)), np.zeros(len(d))
        ridge = rho * d.T @ d
        for _ in range(100_000):
            eta = x @ w
            gradient = x.T @ (mean(eta) - self.y) / n + rho * d.T @ (d @ w - z + u)
            step = np.linalg.solve(x.T * variance(eta) @ x / n + ridge, gradient)
            w = w - step / max(1, np.abs(x @ step).max())  # no predictor moves by more than 1
            parts, before = np.split(d @ w + u, len(c)), z
            z = np.concatenate([prox(part, cj / rho, self.shape) for part, cj in zip(parts, c, strict=True)])
            u = u + d @ w - z
            if np.abs(np.concatenate([d @ w - z, z - before, step])).max() < TOLERANCE:
                return w
        raise RuntimeError("ADMM did not converge")

    def fit(self, lam: float, lam_q: float, tau: float) -> dict[str, Any]:
        """The DC iteration: from the datasets' own fits, fuse the sources within tau until they stay the same."""
        fused: list[int] = []
        while True:
            w = self.solve(lam, lam_q, fused)
            theta = self.pick @ w
            distance = np.array([norm(t - theta[0], self.shape) for t in theta])
            near = [k for k in range(1, len(theta)) if distance[k] < tau]
            if near == fused:
                break
            fused = near
        eta = self.design @ w
        loss = CUMULANTS[self.family][0](eta) - self.y * eta + (self.y**2 / 2 if self.family == "gaussian" else 0)
        penalty = lam * np.array([norm(t, self.shape) for t in theta]) + lam_q * np.minimum(distance, tau)
        return {
            "selected": fused,
            "objective": stored(loss.mean() + self.share @ penalty),
            "intercepts": stored(w[theta.size :] if self.intercepts else np.zeros(len(theta))),
            "coefs": stored(theta),
        }


def stored(values: Array) -> Any:
    return (np.round(values, DECIMALS) + 0.0).tolist()  # adding zero turns -0 into 0


def refit(fixture: dict[str, Any], shape: Shape) -> float:
    """Replaces the fixture's expected values, and returns the largest change."""
    x = [np.reshape(d["x"], (len(d["y"]), -1)) for d in fixture["datasets"]]
    y = np.concatenate([d["y"] for d in fixture["datasets"]])
    changes = []
    for case in fixture["cases"]:
        options = case["options"]
        if not options.get("NoStandardize") or options.keys() - {"NoStandardize", "NoIntercept"}:
            raise ValueError(f"{case['name']}: the options must be NoStandardize and, if wanted, NoIntercept")
        study = Study(fixture["family"], shape, x, y, not options.get("NoIntercept"))
        for name, new in study.fit(case["lambda"], case["lambda_q"], case["tau"]).items():
            old, case[name] = case.get(name, np.inf), new
            changes.append(np.abs(np.subtract(old, new)).max(initial=0) if np.shape(old) == np.shape(new) else np.inf)
    return float(np.max(changes))


def layout(fixture: dict[str, Any]) -> str:
    """Gives each dataset and each case a line."""
    datasets, cases = (
        ",\n".join(json.dumps(item, separators=(",", ":")) for item in fixture[key]) for key in ("datasets", "cases")
    )
    return f'{{"family":"{fixture["family"]}","datasets":[\n{datasets}\n],"cases":[\n{cases}\n]}}\n'


def main(args: list[str]) -> str | None:
    if args not in ([], ["--write"]):
        return __doc__
    stale = []
    for stem, shape in FILES.items():
        for family in CUMULANTS:
            name = f"{stem}-{family}.json"
            path = Path(__file__).resolve().parents[1] / name
            fixture = json.loads(path.read_text())
            change = refit(fixture, shape)
            print(f"{name}: differs by {change:.1e}")
            if args:
                path.write_text(layout(fixture))
            elif not change <= AGREEMENT:
                stale.append(name)
    return f"kindred: these are not the fits of this script: {', '.join(stale)}" if stale else None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
