"""`Joint`: any marginals, tied together by a copula."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Integral

import attrs
import numpy as np

from variates.basics.array_types import DType, Floats
from variates.basics.cached import cached
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.typevars import Number, Numbers
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.inputs.habits import explains_keywords
from variates.inputs.numbers import describe, is_number, real_number, unknown_name
from variates.inputs.parameters import frozen
from variates.multivariate.base import MultivariateDistribution, VectorMethods, univariate
from variates.multivariate.copulas import (
    Copula,
    CopulaMethod,
    GaussianCopula,
    StudentCopula,
    copula_methods,
)
from variates.multivariate.correlation import SPEARMAN, checked
from variates.multivariate.names import Names, matched, split_names, square_matrix
from variates.samplers.vectors.scores import IndependentScores

_Pairs = Mapping[tuple[str, str], Number] | Mapping[tuple[int, int], Number]


@attrs.frozen(init=False, slots=False, repr=False)
class Joint(MultivariateDistribution[CopulaMethod]):
    r"""Several variables, each with its own distribution, that may be correlated.

    A copula gives dependent uniforms $U_i$, and each variable is $X_i = F_i^{-1}(U_i)$. With
    neither `rank_correlation` nor `copula`, the variables are independent.

    | Method | How it works | Uniforms a row |
    |---|---|---|
    | `interpolation` | Tables of polynomials stand in for the copula's cdf and the quantiles, with $\lvert F_i(x) - U_i\rvert \le 10^{-10}$ as checked in each cell. Cells that fail, and tails beyond about $10^{-6}$, are inverted exactly. It is `"auto"` | one a variable; one more for `StudentCopula` |
    | `inversion` | Each marginal's own `inversion` of the exact $U_i$ | the same |

    Each marginal is kept, whatever its kind. One that has atoms has ties, and its measured rank
    correlation is then weaker than the copula's, which is the one that `rank_correlation` sets.
    Labels rank in the order in which they were listed. A sample is int64 if every variable is,
    holds objects if any has labels, and is otherwise float64.

    Args:
        marginals: A list of distributions, or a mapping from the variables' names to them.
        rank_correlation: Spearman's, for a Gaussian copula: one number for all pairs, a matrix, or
            a mapping from pairs of names (or of positions), in which a pair left out has 0.
            A labelled DataFrame is matched by name.
        copula: A `GaussianCopula` or a `StudentCopula`, instead.

    Raises:
        ValueError: If no variables can have these correlations. It gives the entry or eigenvalue
            at fault and the nearest valid matrix, which is also its attribute `nearest`.

    Examples:
        >>> job = vt.Joint({"days": vt.Gamma(9, 0.3), "crew": vt.Poisson(4)}, rank_correlation=0.5)
        >>> job.marginals["crew"]
        Poisson(rate=4.0)
        >>> job.sample(source=vt.Replay([0.9, 0.5])).round(2)
        array([43.32,  5.  ])
    """  # noqa: E501

    _parts: tuple[Distribution, ...]
    _names: Names
    copula: Copula | None
    _ranks: Floats | None = attrs.field(eq=False)  # As they were given, for the repr.

    @explains_keywords
    def __init__(
        self,
        marginals: Iterable[Distribution] | Mapping[str, Distribution],
        *,
        rank_correlation: Numbers | _Pairs | None = None,
        copula: GaussianCopula | StudentCopula | None = None,
    ) -> None:
        names, parts = _read_marginals(marginals)
        ranks = None
        if rank_correlation is not None:
            if copula is not None:
                raise ValueError("give rank_correlation or copula, not both")
            ranks = frozen(_rank_matrix(rank_correlation, names, len(parts)))
            copula = object.__new__(GaussianCopula)
            copula._store(None, *checked("rank_correlation", ranks, names, SPEARMAN))
        elif isinstance(copula, Copula):
            copula = copula._for_variables(names, len(parts))
        elif copula is not None:
            raise TypeError(
                f"copula must be a GaussianCopula or a StudentCopula, got {describe(copula)}"
            )
        self.__dict__.update(_parts=parts, _names=names, copula=copula, _ranks=ranks)

    def __repr__(self) -> str:
        dependence = "" if self.copula is None else f", copula={self.copula!r}"
        if self._ranks is not None:
            pairs = np.unique(self._ranks[~np.eye(len(self._ranks), dtype=np.bool_)])
            shown = pairs.item() if len(pairs) == 1 else self._ranks.tolist()
            dependence = f", rank_correlation={shown}"
        return f"Joint({self._labelled(self._parts)}{dependence})"

    @cached
    def _marginals(self) -> Sequence[Distribution]:
        return self._parts

    @property
    def _dtype(self) -> DType:
        kinds = {np.dtype(part._dtype).kind for part in self._parts}
        return np.int64 if kinds == {"i"} else np.float64 if kinds <= {"i", "f"} else np.object_

    def _method_table(self) -> VectorMethods:
        scores = self.copula._scores if self.copula else IndependentScores(len(self._parts))
        discrete = [isinstance(part, DiscreteDistribution) for part in self._parts]
        return copula_methods(scores, self._parts, discrete)


def _read_marginals(marginals: object) -> tuple[Names, tuple[Distribution, ...]]:
    if isinstance(marginals, Mapping) and not marginals:
        marginals = ()
    names, given = split_names("marginals", marginals)
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(
            "marginals must be a list of distributions or a mapping from names to them, "
            f"got {describe(marginals)}"
        )
    if not (parts := tuple(given)):
        raise ValueError("marginals must hold at least one distribution, got none")
    for place, part in zip(names or range(len(parts)), parts, strict=True):
        univariate(f"marginal {place!r}", part)
    return names, parts


def _rank_matrix(given: object, names: Names, count: int) -> Floats:
    if is_number(given) or getattr(given, "ndim", None) == 0:
        matrix = np.full((count, count), real_number("rank_correlation", given))
        np.fill_diagonal(matrix, 1)
        return matrix
    if not isinstance(given, Mapping):
        labels, matrix = square_matrix("rank_correlation", given)
        return matched("rank_correlation", matrix, labels, names, count)
    matrix, seen = np.eye(count), dict[frozenset[int], float]()
    places = {name: place for place, name in enumerate(names or ())}
    for pair, value in given.items():
        if not isinstance(pair, tuple | frozenset) or len(pair) != 2:
            raise TypeError(
                "rank_correlation must map pairs such as ('a', 'b') to numbers, "
                f"got the key {describe(pair)}"
            )
        i, j = (_place(key, places, count) for key in pair)
        matrix[i, j] = matrix[j, i] = rho = real_number(f"rank_correlation[{pair!r}]", value)
        if (earlier := seen.setdefault(frozenset((i, j)), rho)) != rho:
            raise ValueError(f"rank_correlation gives the pair {pair!r} both {earlier} and {rho}")
    return matrix


def _place(key: Hashable, places: dict[str, int], count: int) -> int:
    if isinstance(key, str) and key in places:
        return places[key]
    if places:
        raise unknown_name("each name in rank_correlation", key, places)
    if isinstance(key, Integral) and 0 <= int(key) < count:
        return int(key)
    raise ValueError(
        f"the marginals have no names, so rank_correlation must pair positions from 0 to "
        f"{count - 1}, got {describe(key)}"
    )
