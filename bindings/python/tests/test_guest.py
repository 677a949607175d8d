"""The library is a good guest in the interpreter."""

import contextlib
import ctypes
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from conftest import FEATURES, draw
from numpy.testing import assert_array_equal
from threadpoolctl import threadpool_info, threadpool_limits

from kindred import TransferRegressor, _base, _library
from kindred._values import Request

linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc")
CANCELLED, BROKEN = 3, 4
DEADLINE = 120  # seconds, after which something has hung


def coefficients():
    study = draw()
    return TransferRegressor("Oslo").fit(study[FEATURES], study.price, groups=study.site).coef_


@contextlib.contextmanager
def watching(monkeypatch, action):
    """Have another thread act once a fit has made progress, which it can do only if the GIL is free."""
    library, jobs, outcome = _library._library(), [], []
    library.kindred_progress.restype, library.kindred_progress.argtypes = ctypes.c_double, [ctypes.c_void_p]
    wait = library.kindred_wait

    def watch():
        while library.kindred_progress(jobs[0]) == 0 and wait(jobs[0], 1) == _library.RUNNING:
            pass
        outcome.append(action())

    watcher = threading.Thread(target=watch)

    def spy(job, milliseconds):
        if not jobs:
            jobs.append(job)
            watcher.start()
        status = wait(job, milliseconds)
        if status != _library.RUNNING:
            watcher.join()
            outcome.append(status)
        return status

    def fit(operation, **members):  # the jobs before it only ask for the library's tables
        monkeypatch.setattr(library, "kindred_wait", spy)
        return _library.call(operation, **members)

    monkeypatch.setattr(_base, "call", fit)
    yield outcome


def long_fit():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(300, 100))
    TransferRegressor(0, folds=100, threads=1).fit(X, X.sum(axis=1), groups=np.arange(300) % 3)


def test_ctrl_c_cancels_a_fit_during_which_blas_keeps_its_threads(monkeypatch):
    def interrupt():
        threads = [pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"]
        os.kill(os.getpid(), signal.SIGINT)
        return threads

    monkeypatch.setattr(_library, "GRACE_MILLISECONDS", 1000 * DEADLINE)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background process may ignore it
    with threadpool_limits(2), watching(monkeypatch, interrupt) as outcome, pytest.raises(KeyboardInterrupt):
        long_fit()
    signal.signal(signal.SIGINT, before)
    threads, status = outcome
    assert set(threads) == {2}
    assert status == CANCELLED
    assert not _library._borrowed


def test_fits_may_run_at_once():
    with ThreadPoolExecutor(3) as pool:
        for coef in [pool.submit(coefficients) for _ in range(3)]:
            assert_array_equal(coef.result(DEADLINE), coefficients())


def in_a_fork(function, *arguments):
    context = multiprocessing.get_context("fork")
    results = context.Queue()

    def work():
        try:
            results.put(function(*arguments))
        except RuntimeError as error:
            results.put(str(error))

    child = context.Process(target=work)
    child.start()
    try:
        return results.get(timeout=DEADLINE)
    finally:
        child.kill()
        child.join()


@linux
def test_fits_work_in_a_child_and_its_child():
    want = coefficients()
    for got in in_a_fork(lambda: (coefficients(), in_a_fork(coefficients))):
        assert_array_equal(got, want)


@linux
def test_a_child_that_cannot_load_a_copy_says_so():
    import resource

    def without_files():
        resource.setrlimit(resource.RLIMIT_NOFILE, (0, 0))
        return coefficients()

    coefficients()
    assert "forked" in in_a_fork(without_files)


def test_a_panic_is_an_exception():
    request = Request("describe", {"file": b"{}"})
    type(request.root).from_address(request.root.data).data = None
    status, result = _library._run(_library._library(), request)
    assert status == BROKEN
    assert "kindred has a bug" in result["error"]


HOST = """
import ctypes, os, resource, signal, sys, types
from pathlib import Path

def state():
    actions = {number: ctypes.create_string_buffer(256) for number in (signal.SIGINT, signal.SIGPIPE, signal.SIGTERM)}
    for number, action in actions.items():
        ctypes.CDLL(None).sigaction(number, None, action)
    handlers = [action.raw[:8] for action in actions.values()]
    return handlers, signal.pthread_sigmask(signal.SIG_BLOCK, []), resource.getrlimit(resource.RLIMIT_NOFILE)

package = sys.modules["kindred"] = types.ModuleType("kindred")  # without scikit-learn, which is slow to import
package.__path__ = [sys.argv[1]]
from kindred._library import build_info

assert "libkindred" not in Path("/proc/self/maps").read_text()
resource.setrlimit(resource.RLIMIT_NOFILE, (200, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
before, threads = state(), set(os.listdir("/proc/self/task"))
build_info()
assert state() == before, (state(), before)
started = set(os.listdir("/proc/self/task")) - threads
assert started
for thread in started:
    blocked = Path(f"/proc/self/task/{thread}/status").read_text().split("SigBlk:")[1].split()[0]
    assert int(blocked, 16) >> (signal.SIGINT - 1) & 1, thread
"""


@linux
def test_loading_is_lazy_and_leaves_the_host_alone():
    subprocess.run([sys.executable, "-c", HOST, Path(_library.__file__).parent], check=True, timeout=DEADLINE)


@linux
def test_a_thousand_fits_leak_no_memory():
    def resident():
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(20, 200)), rng.normal(size=20)  # a job's result is over 16 kB, as are its rows
    model = TransferRegressor(lam=0.5, refine="none", threads=1)
    for _ in range(150):
        model.fit(X, y)
    before, threads = resident(), len(os.listdir("/proc/self/task"))
    for _ in range(1000):
        model.fit(X, y)
    assert resident() - before < 10e6
    assert len(os.listdir("/proc/self/task")) < threads + 5


def test_the_package_has_the_licences_of_what_is_linked_in():
    notices = Path(_library.__file__).with_name("libkindred.NOTICES").read_text(errors="replace")
    assert "The Go Authors" in notices
    assert "The Gonum Authors" in notices
    assert "SIL OPEN FONT LICENSE" in notices
    assert ("libopenblas.a" in notices) == ("The OpenBLAS Project" in notices)
