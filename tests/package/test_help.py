"""`help()` and signatures fit a terminal, and calls that take a source explain `seed=`."""

import inspect
import pickle
import pydoc
import re
import typing

import numpy as np
import pytest

import variates as vt
from variates.terminal_help import plain_text


def shown(item):
    return pydoc.render_doc(item, renderer=pydoc.plaintext)


@pytest.mark.parametrize("name", vt.__all__)
def test_help_is_plain_and_narrow(name):
    lines = [line for line in shown(getattr(vt, name)).splitlines() if "__annot" not in line]
    marks = "$", "\\", "|---", "numpy.ndarray["
    assert [line for line in lines if any(mark in line for mark in marks)] == []
    # Python itself writes the lines that name a class by its module.
    assert [line for line in lines if len(line) > 100 and "variates." not in line] == []


def test_the_package_is_an_index_of_every_name():
    text = shown(vt)
    assert len(text.splitlines()) < 100
    assert set(vt.__all__) <= set(re.findall(r"\w+", text)) & set(dir(vt))


def test_signatures_are_short_and_keep_their_hints():
    assert str(inspect.signature(vt.Gamma)) == "(shape, rate=1)"
    sample = vt.Gamma(2).sample
    assert str(inspect.signature(sample)) == "(size=None, *, method='auto', source=None, workers=1)"
    assert max(map(len, str(inspect.signature(vt.expect)).splitlines())) <= 80
    assert typing.get_type_hints(vt.expect)["return"] is vt.Estimate


@pytest.mark.parametrize(
    ("latex", "plain"),
    [
        (r"\frac{1}{2s}\, e^{-|x - m|/s}", "(1 / (2s)) e^(-|x - m|/s)"),
        (r"\frac{w_i}{w_1 + \dots + w_k}", "w_i / (w_1 + ... + w_k)"),
        (r"a, \lvert F(x) - U\rvert", "a, |F(x) - U|"),
        (r"\binom{n}{k} p^k", "C(n, k) p^k"),
        (r"\frac{1}{\sigma\sqrt{2\pi}}", "1 / (sigma sqrt(2 pi))"),
        (r"\exp\left(-\frac12 x^2\right)", "exp(-(1 / 2) x^2)"),
        (r"\text{low} + \lfloor nU \rfloor \le 10^{6}", "low + floor(nU) <= 10^6"),
    ],
)
def test_formulas_keep_their_meaning(latex, plain):
    assert plain_text(f"${latex}$") == plain


def test_a_table_becomes_a_list():
    table = "| Method | How | Valid | Cost |\n|---|---|---|---|\n| `a` | Adds | | 1 |"
    assert plain_text(table) == "Methods:\n    `a`: Adds.\n        Cost: 1."


@pytest.mark.parametrize("keyword", ["seed", "rng", "random_state"])
@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (vt.expect, (np.exp, vt.Normal())),
        (vt.integrate, (np.exp, (0, 1))),
        (vt.simulate, (np.exp, vt.Normal())),
        (vt.compare, (vt.Normal(),)),
        (vt.check_source, ()),
        (vt.lattice_plot, ()),
        (vt.rejection_plot, (vt.Triangular(0, 1, 2),)),
        (vt.Dirichlet([1, 2]).sample, ()),
        (vt.PoissonProcess(1).plot, (5,)),
        (vt.Normal().sampler().sample, ()),
        (vt.Normal().sampler().stream, ()),
    ],
)
def test_a_seed_keyword_is_explained(function, arguments, keyword):
    with pytest.raises(TypeError, match=rf"^{function.__name__}\(\) .*; pass sources?="):
        function(*arguments, **{keyword: 1})


def test_functions_pickle_by_reference():
    assert pickle.loads(pickle.dumps(vt.expect)) is vt.expect


def test_a_warning_points_at_the_caller():
    with pytest.warns(vt.HeavyTailWarning) as caught:
        vt.expect(np.square, vt.Cauchy(), size=10**4, source=1)
    assert caught[0].filename == __file__
