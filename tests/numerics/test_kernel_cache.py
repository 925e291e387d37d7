"""What makes a kernel compile again, and what happens when Numba is not as expected."""

import importlib
import pkgutil
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest

import variates
from variates.numerics.compiled import decorators, fingerprint, kernel_cache

PROGRAM = """
SCALE, TABLE = 2.0, np.array([1.0, 2.0])
def helper(x, shift=0.5):
    return [x * SCALE + shift + TABLE[i] for i in (0, 1)]
def outer(x):
    return helper(x)[0]
def unused():
    return 7
"""


def stamp(program):
    namespace = {"__name__": "model", "np": np}
    exec(program, namespace)
    return fingerprint.fingerprint(namespace["outer"])


@pytest.mark.parametrize(
    ("old", "new"), [("= 2.0", "= 3.0"), ("2.0]", "2.5]"), ("0.5", "0.6"), ("x *", "x /")]
)
def test_the_fingerprint_follows_helpers_and_constants(old, new):
    assert stamp(PROGRAM.replace(old, new)) != stamp(PROGRAM)


def test_the_fingerprint_ignores_comments_and_other_functions():
    assert stamp("# A comment.\n" + PROGRAM.replace("7", "8")) == stamp(PROGRAM)


def test_no_fingerprint_holds_an_address():
    """One that did would differ in each process, and its kernel would never be found on disk."""
    compiled = []
    for found in pkgutil.walk_packages(variates.__path__, "variates."):
        if found.name.split(".")[1] in ("numerics", "sources", "samplers"):
            values = vars(importlib.import_module(found.name)).values()
            compiled += filter(numba.extending.is_jitted, values)
    assert len(compiled) > 10
    for function in compiled:
        assert " at 0x" not in "".join(fingerprint._describe(function, {"variates"}, {}))


def test_a_missing_private_attribute_costs_only_the_cache(monkeypatch):
    numba.njit(lambda: 1)()  # Loading the compiler needs that attribute too.
    monkeypatch.delattr(numba.core.caching, "FunctionCache")
    kernel_cache._warn_of_unknown_numba.cache_clear()
    with pytest.warns(RuntimeWarning, match="Numba .* are known to work"):
        assert decorators.kernel(lambda x: x + 1)(1) == 2


def test_other_threads_still_see_the_jit_disabled(monkeypatch):
    def own():
        pass

    monkeypatch.setattr(numba.config, "DISABLE_JIT", 1)
    with ThreadPoolExecutor(1) as pool, decorators._jit_enabled():
        assert not numba.config.DISABLE_JIT
        assert pool.submit(numba.njit, own).result(timeout=30) is own
    assert numba.njit(own) is own
