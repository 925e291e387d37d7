"""What takes a process of its own to see: start-up, the kernel cache and Ctrl-C."""

import os
import select
import shutil
import signal
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import pytest

import variates as vt
from tests.package import stored

PACKAGE = Path(vt.__file__).parent
DRAW = "import variates as vt; print(vt.Exponential().sample(3, source=1).tolist())"
EXPECTED = str(vt.Exponential().sample(3, source=1).tolist())


def start(code, **environment):
    kept = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    return subprocess.Popen(
        [sys.executable, "-W", "error", "-c", textwrap.dedent(code)],
        env=(kept if environment else dict(os.environ))
        | {k: str(v) for k, v in environment.items()},
        stdout=subprocess.PIPE,
        text=True,
    )


def output(process):
    printed = process.communicate(timeout=120)[0]
    assert process.returncode == 0
    return printed.strip()


@pytest.fixture
def package_copy(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "variates", ignore=shutil.ignore_patterns("__pycache__"))
    return tmp_path / "variates"


def test_importing_and_drawing_load_nothing_heavy():
    code = f"""
        {DRAW}
        import sys
        heavy = {{"scipy.stats", "scipy.integrate", "matplotlib", "dask", "tqdm"}}
        print({{*heavy, "variates.operations"}} & set(sys.modules))
    """
    assert output(start(code)).splitlines() == [EXPECTED, "set()"]


@pytest.mark.parametrize("version", [1, stored.VERSION, None])
def test_whatever_comes_first_loads_the_deferred_layers(version):
    expression = "Poisson(2).truncate(low=1)"
    rows = {row["version"]: row for row in stored.rows() if row["expression"] == expression}
    opened = version and f"pickle.loads(base64.b64decode({rows[version]['pickle']!r}))"
    code = f"""
        import base64, pickle, variates as vt
        assert set(vt.__all__) <= set(dir(vt))
        class Own(vt.Normal): pass
        first = {opened or f"vt.{expression}"}
        print(first, b"variates." in pickle.dumps(first), b"__main__" in pickle.dumps(Own()))
    """
    assert output(start(code)) == f"{stored.build(expression)} False True"


def test_nowhere_to_write(package_copy, tmp_path):
    """Files stand where the folders would go, which stops even a user whom permissions do not."""
    for folder in [package_copy, *filter(Path.is_dir, list(package_copy.rglob("*")))]:
        (folder / "__pycache__").touch()
    (home := tmp_path / "home").touch()
    before = set(tmp_path.rglob("*"))
    assert output(start(DRAW, PYTHONPATH=tmp_path, HOME=home, XDG_CACHE_HOME=home)) == EXPECTED
    assert set(tmp_path.rglob("*")) == before


def test_threads_and_processes_share_a_cold_cache(tmp_path):
    code = """
        from concurrent.futures import ThreadPoolExecutor
        import variates as vt
        waits = [vt.Exponential(), vt.Exponential([1, 1, 1])] * 2
        with ThreadPoolExecutor(4) as pool:
            print(*set(pool.map(lambda d: str(d.sample(3, source=1).tolist()), waits)))
    """
    for process in [start(code, NUMBA_CACHE_DIR=tmp_path) for _ in range(3)]:
        assert output(process) == EXPECTED
    kept = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")}
    assert len(kept) == 3  # Philox, and the formula for a number and for an array.
    assert output(start(code, NUMBA_CACHE_DIR=tmp_path)) == EXPECTED
    assert {path: path.stat().st_mtime_ns for path in kept} == kept
    cut, *zeroed = kept
    cut.write_bytes(cut.read_bytes()[:100])
    for path in zeroed:  # Within the machine code, where unpickling notices nothing.
        whole = path.read_bytes()
        path.write_bytes(whole[:200] + bytes(1000) + whole[1200:])
    assert output(start(code, NUMBA_CACHE_DIR=tmp_path)) == EXPECTED


def test_an_upgrade_under_a_running_process_leaves_no_stale_code(package_copy, tmp_path):
    """The edit is to a helper in another file than the kernel's, between import and first use."""
    helper = package_copy / "numerics" / "compiled" / "vector_maths.py"
    code = f"""
        import pathlib, variates
        helper = pathlib.Path({str(helper)!r})
        helper.write_bytes(helper.read_bytes().replace(b"f / (2.0 + f)", b"f / (3.00 + f)"))
        {DRAW}
    """
    assert output(start(code, PYTHONPATH=tmp_path)) == EXPECTED
    assert output(start(DRAW, PYTHONPATH=tmp_path)) != EXPECTED


def test_disabling_the_jit_spares_our_kernels_and_not_the_users(tmp_path):
    code = f"""
        {DRAW}
        import numba
        print(numba.njit(own := lambda: 1) is own, repr(numba.config.DISABLE_JIT))
    """
    process = start(code, NUMBA_CACHE_DIR=tmp_path, NUMBA_DISABLE_JIT=1)
    assert output(process).splitlines() == [EXPECTED, "True 1"]


@pytest.mark.skipif(sys.platform == "win32", reason="it has no SIGINT to send")
def test_ctrl_c_stops_long_calls():
    """Each call would run for hours, so only an interruption lets the process end."""
    code = """
        import signal
        import variates as vt
        signal.signal(signal.SIGINT, signal.default_int_handler)
        for distribution, method, workers in [
            (vt.Poisson(900_000), "sequential", 1),
            (vt.Poisson(900_000), "product", 1),
            (vt.Binomial(900_000, 0.5), "bernoulli_sum", 2),
        ]:
            distribution.sample(3, method=method, workers=workers)
            try:
                print("started", flush=True)
                distribution.sample(10**7, method=method, workers=workers)
            except KeyboardInterrupt:
                pass
    """
    with start(code) as process:
        try:
            for _ in range(3):
                assert select.select([process.stdout], [], [], 60)[0]
                assert process.stdout.readline() == "started\n"
                time.sleep(0.2)
                process.send_signal(signal.SIGINT)
            assert process.wait(timeout=60) == 0
        finally:
            process.kill()
