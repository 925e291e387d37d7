"""Distributions that know only their support and one or two of a SciPy distribution's functions."""

import numpy as np

import variates as vt


def only(reference, *names):
    """A user's subclass with just these functions. `points` counts their evaluations."""

    def borrowed(name):
        def function(self, x):
            self.points += np.size(x)
            return getattr(reference, name)(x)

        return function

    members = {name: borrowed(name) for name in names}
    members.update(points=0, support=lambda self: reference.support())
    return type("Own", (vt.ContinuousDistribution,), members)()


class Gapped(vt.ContinuousDistribution):
    """Uniform on [0, 1] with mass 0.8 and on [2, 3] with the rest, one number at a time."""

    def support(self):
        return 0, 3

    def cdf(self, x):
        return 0.8 * min(x, 1) + 0.2 * max(x - 2, 0)
