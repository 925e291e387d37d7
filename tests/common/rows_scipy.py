"""Distributions from SciPy: one for each way that `from_scipy` takes them."""

import scipy.stats as st

import variates as vt
from tests.common.case import Case


def row(name, frozen):
    return Case(f"scipy-{name}", vt.from_scipy(frozen), frozen)


CASES = [
    row("t", st.t(7)),
    row("gumbel-moved", st.gumbel_r(10, 3)),
    row("hypergeom", st.hypergeom(60, 25, 14)),
    row("betabinom", st.betabinom(12, 2.3, 0.63)),
    row("dlaplace-half", st.dlaplace(0.8, loc=0.5)),
    Case("scipy-exp-normal", vt.from_scipy(st.exp(st.Normal(sigma=0.5))), st.lognorm(0.5)),
]
