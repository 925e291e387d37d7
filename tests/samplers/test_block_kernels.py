"""Quick formulas, with the values that they leave undecided gathered and done apart."""

import numpy as np
import pytest
from scipy.special import ndtri

import variates as vt
from variates.samplers.continuous import closed_forms
from variates.samplers.continuous.marsaglia_tsang import gamma_attempt
from variates.samplers.drivers.attempts import Attempts
from variates.samplers.drivers.transform import Transform


@pytest.mark.parametrize("size", [1, 15, 63, 64, 65, 257, 1000])
@pytest.mark.parametrize("share", [0.05, 1])
def test_every_tail_is_found_with_its_own_parameters(size, share):
    rng = np.random.default_rng(size)
    u = rng.random(size) * np.where(rng.random(size) < share, 0.01, 1)
    mu = np.arange(size) + 100.0
    middle, anywhere = closed_forms.middle_normal_inversion, closed_forms.normal_inversion
    sampler = Transform(middle, (mu, 2.0), retry=anywhere)
    np.testing.assert_allclose(sampler.sample(source=vt.Replay(u)), mu + 2 * ndtri(u), rtol=1e-15)


@pytest.mark.parametrize("shape", [0.3, 1.0, 2.5, 1e4])
def test_the_gammas_shortcuts_accept_what_the_full_test_does(shape):
    quick, full = vt.Philox(1), vt.Philox(1)
    expected = Attempts(gamma_attempt, (shape, 2.0), 1.05).sample(10**5, source=full)
    np.testing.assert_allclose(vt.Gamma(shape, 2).sample(10**5, source=quick), expected, rtol=1e-10)
    assert quick.state == full.state


@pytest.mark.parametrize("count", [1, 6, 49, 10**9 + 7, 2**48 + 1, 3 * 2**50 + 1, 2**52 - 1, 2**52])
def test_equally_likely_values_change_exactly_at_the_rounded_fractions(count):
    steps = np.random.default_rng(0).integers(0, count, 500) / count
    u = np.concatenate([steps, np.nextafter(steps, 0), np.nextafter(steps, 1), [1 - 2**-53]])
    u = u[u < 1]
    distribution = vt.DiscreteUniform(0, count - 1)
    k = distribution.sample(len(u), method="inversion", source=vt.Replay(u))
    assert np.all((k / count <= u) & (u < (k + 1) / count))
