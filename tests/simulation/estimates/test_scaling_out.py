"""One seed gives the same bits wherever the chunks run."""

import _thread
import multiprocessing
import os
import random
import signal
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from distributed import Client, LocalCluster

import variates as vt
from variates.sources.resolve import as_source

SOURCES = [vt.Philox, vt.MRG32k3a, vt.LCG, vt.RSource, np.random.default_rng, random.Random]
CASES = [
    *((m, vt.Exponential(), vt.Philox) for m in ("antithetic", "stratified", "sobol")),
    ("sobol", vt.Exponential(), vt.RSource),
    *(
        ("plain", distribution, make)
        for distribution in (vt.Exponential(), vt.Gamma(2.5))
        for make in SOURCES
    ),
]
CORRELATED = vt.Joint([vt.Gamma(2.5), vt.Poisson(3)], rank_correlation=0.5)


def outcomes(**where):
    """Each case's estimates, with and without `rtol`, and where they leave the source; then
    some simulations.
    """
    results = []
    for method, distribution, make in CASES:
        source = as_source(make(5))
        for options in ({"size": 100_000}, {"rtol": 3e-3, "size": 300_000}):
            options |= {"method": method, "source": source, **where}
            results.append(
                (vt.expect(np.hypot, distribution, vt.Uniform(), **options), source.random())
            )
    for method, make in (("plain", vt.Philox), ("plain", vt.RSource), ("sobol", vt.Philox)):
        options = {"size": 300_000, "method": method, "source": make(5), **where}
        run = vt.simulate(np.hypot, CORRELATED, **options)
        results.append((run.values.tobytes(), run.mean(), run._variables["x1"].tobytes()))
    return results


@pytest.fixture(scope="module")
def serial():
    return outcomes()


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=50,
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_threads(serial):
    assert outcomes(workers=3) == serial
    with ThreadPoolExecutor(2) as pool:
        assert outcomes(executor=pool) == serial
        with pytest.raises(ValueError, match="not both"):
            vt.integrate(np.exp, (0, 1), workers=2, executor=pool)


@pytest.mark.parametrize("make", [vt.Philox, vt.RSource])
def test_a_function_that_one_chunk_finds_out_is_called_singly_in_the_later_ones(make):
    def two_faced(x):
        """On arrays it is wrong in a range that only the first chunk's checks are sure to hit."""
        return x + (np.ndim(x) * x > 0.2) * (np.ndim(x) * x < 0.3)

    truth = vt.expect(lambda x: x, vt.Uniform(), size=140_000, source=make(1))
    for workers in (1, 3):
        assert (
            vt.expect(two_faced, vt.Uniform(), size=140_000, source=make(1), workers=workers)
            == truth
        )


def test_processes(serial):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert outcomes(executor=pool) == serial
        with pytest.raises(TypeError, match="picklable"):
            vt.integrate(lambda x: x, (0, 1), executor=pool)
        with pytest.raises(ValueError, match="NaN at the point"):
            vt.integrate(np.sqrt, (-1, 1), executor=pool)


def test_dask(serial, client):
    assert outcomes(executor=client) == serial
    alone = vt.integrate(np.exp, (0, 1), source=1)
    assert vt.integrate(np.exp, (0, 1), source=1, executor=client.get_executor()) == alone
    distribution = vt.Normal([0, 5], 2)
    lazy = distribution.sample_dask((1000, 2), chunks=(300, 1), source=1)
    assert np.array_equal(lazy.compute(scheduler=client), distribution.sample((1000, 2), source=1))


def test_losing_a_worker_mid_run_changes_nothing(client, tmp_path):
    def held_up(x):
        """Lets each process finish two blocks, and holds its third until the test says so."""
        log = tmp_path / str(os.getpid())
        with log.open("a") as file:
            file.write(".")
        deadline = time.monotonic() + 60
        while log.stat().st_size > 2 and time.monotonic() < deadline:
            if (tmp_path / "go").exists():
                break
            time.sleep(0.01)
        return np.sin(x)

    victim = min(client.run(os.getpid).values())
    log, options = tmp_path / str(victim), {"size": 10**6, "source": 1}
    with ThreadPoolExecutor(1) as background:
        run = background.submit(vt.integrate, held_up, (2, 5), executor=client, **options)
        try:
            while not (log.exists() and log.stat().st_size > 2):
                assert not run.done()
                time.sleep(0.01)
            os.kill(victim, signal.SIGTERM)
        finally:
            (tmp_path / "go").touch()
        assert run.result(60) == vt.integrate(np.sin, (2, 5), **options)
    client.wait_for_workers(2, timeout=60)
    assert victim not in client.run(os.getpid).values()


def test_copies_skipped_apart_give_different_estimates():
    for distribution in (vt.Normal(), vt.Gamma(2.5)):
        near, far = vt.Philox(1), vt.Philox(1)
        far.skip(10**18)
        runs = [
            vt.expect(np.cos, distribution, size=100, source=s).value for s in (near, near, far)
        ]
        assert len(set(runs)) == 3


@pytest.mark.parametrize("workers", [1, 2])
def test_an_interrupt_ends_a_long_run(workers):
    first_call = threading.Lock()

    def interrupting(x):
        if first_call.acquire(blocking=False):
            _thread.interrupt_main()
        return x

    with pytest.raises(KeyboardInterrupt):
        vt.integrate(interrupting, (0, 1), size=1e14, workers=workers, source=1)
