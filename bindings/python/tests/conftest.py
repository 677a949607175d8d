"""The tests need the package installed, and the kindred command on the PATH. scripts/test-python.sh sees to both."""

import subprocess

import numpy as np
import pandas as pd
import pytest

FEATURES = [f"g{j}" for j in range(6)]
FIXED = {"lam": 0.03, "lam_q": 0.03, "tau": 2.0}


def draw(seed=0, rows=150):
    """Return a study whose sites are interleaved. Bergen resembles Oslo, and Rome is its opposite."""
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(rng.normal(size=(rows, len(FEATURES))), columns=FEATURES)
    table["site"] = rng.choice(["Rome", "Oslo", "Bergen"], rows)
    eta = np.where(table.site == "Rome", -1, 1) * (1.5 * table.g0 - table.g1)
    return table.assign(
        sex=rng.choice(["m", "f"], rows),
        stage=rng.choice([1, 2, 3], rows),
        price=eta + rng.normal(size=rows),
        visits=rng.poisson(np.exp(eta / 2)),
        status=np.where(eta + rng.logistic(size=rows) > 0, "case", "control"),
        kind=np.array(["low", "mid", "High"])[np.digitize(eta + rng.normal(size=rows), [-1, 1])],
        days=np.ceil(100 * rng.exponential(np.exp(-eta))),
        died=rng.random(rows) < 0.8,
        w=rng.uniform(0.5, 2, rows),
        exposure=rng.normal(scale=0.2, size=rows),
        patient=np.arange(rows) // 3,
        month=rng.integers(0, 40, rows),
        share=lambda table: rng.binomial(table.stage, 1 / (1 + np.exp(-eta))) / table.stage,
    )


@pytest.fixture
def study():
    return draw()


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Return a function that runs the command in an empty folder, and returns its output."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        done = subprocess.run(["kindred", *line.split()], capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
