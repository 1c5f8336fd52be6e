"""Which methods each statistic has, and which algorithm is behind each."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...core.arrays import Floats
from ..statistics import STATISTICS, Statistic
from . import (
    conditional,
    counts,
    darling,
    expansions,
    greenwood,
    linear,
    moments,
    montecarlo,
    rao,
    sums,
)
from .discrete import Lattice, Stepped
from .law import Law, Rescaled
from .layout import Layout
from .summands import NoSaddlepoint, Summands
from .tails import FORMS

Builders = dict[str, Callable[[], Law]]


def builders_of(statistic: Statistic, layout: Layout) -> Builders:
    """A function that builds the law, for each method that the statistic has."""
    n, count = layout.n, layout.count
    if (statistic.name, statistic.parameters) in (("power", (2,)), ("generalized_gini", (2,))):
        scale, shift = (count**2, 0) if statistic.name == "power" else (2 * count, -2)
        return {
            method: partial(_rescaled, build, scale, shift)
            for method, build in builders_of(STATISTICS["greenwood"], layout).items()
        }

    builders: Builders = {}
    if exact := _exact(statistic, layout):
        builders["exact"] = exact
    if saddlepoint := _saddlepoint(statistic, layout):
        builders |= {method: partial(saddlepoint, method) for method in FORMS}

    approximations: Builders = {}
    cumulants = moments.exact(statistic, layout)
    if cumulants and statistic.name not in ("max", "range"):  # their limit is Gumbel's
        approximations = {
            "cumulant": partial(_from, cumulants, partial(expansions.four_cumulant, count=count)),
            "edgeworth": partial(_from, cumulants, expansions.edgeworth),
            "normal": partial(_from, cumulants, expansions.normal),
        }
    if statistic.name in ("greenwood", "log") and layout.m == 1:
        approximations["edgeworth-limit"] = partial(_edgeworth_limit, statistic, n)
    if statistic.summand and not layout.overlap:
        approximations.setdefault("normal", partial(_normal_limit, statistic, layout, "normal"))
        approximations["normal-limit"] = partial(_normal_limit, statistic, layout, "normal-limit")
    if statistic.name == "extreme":
        approximations = {k: partial(_stepped, v, count) for k, v in approximations.items()}
    return builders | approximations


def _exact(statistic: Statistic, layout: Layout) -> Callable[[], Law] | None:
    n = layout.n
    if linear.is_linear(statistic, layout):
        return partial(linear.exact, statistic, layout)
    match statistic.name, layout.m:
        case "log", _ if not layout.overlap:
            return partial(darling.exact, layout)
        case "rao", 1 if n <= rao.LARGEST:
            return partial(rao.exact, n)
        case "greenwood", 1 if n <= greenwood.LARGEST:
            return partial(greenwood.exact, n)
        case "extreme", 1:
            lower, upper = statistic.parameters
            if counts.is_cheap(lower, upper, n):
                return partial(counts.exact, lower, upper, n)
    return None


def _saddlepoint(statistic: Statistic, layout: Layout) -> Callable[[str], Law] | None:
    if linear.is_linear(statistic, layout):
        return partial(linear.saddlepoint, statistic, layout)
    if statistic.summand is None or layout.overlap:
        return None
    if statistic.name == "extreme":
        return partial(counts.saddlepoint, statistic, layout)
    if statistic.name == "rao" and layout.m == 1 and layout.n >= 30:
        return partial(rao.saddlepoint, layout.n)
    known = statistic.name not in ("symmetric", "nonsymmetric")
    return partial(sums.saddlepoint if known else _confirmed_saddlepoint, statistic, layout)


def _confirmed_saddlepoint(statistic: Statistic, layout: Layout, method: str) -> Law:
    law = sums.saddlepoint(statistic, layout, method)
    montecarlo.confirm(law, statistic, layout)
    return law


def _from(cumulants: Callable[[], Floats], expansion: Callable[[Floats], Law]) -> Law:
    values = cumulants()
    return expansion(values) if values[1] > 1e-30 * values[0] ** 2 else Lattice(values[:1], [0.0])


def _normal_limit(statistic: Statistic, layout: Layout, method: str) -> Law:
    limit = conditional.centre(Summands.of(statistic, layout))
    if not limit.variance[0] > 0:
        raise NoSaddlepoint("it does not vary")
    return expansions.Normal(limit.t[0], limit.variance[0], method)


def _edgeworth_limit(statistic: Statistic, n: int) -> Law:
    def of_sum(size: int) -> Floats:
        cumulants = moments.exact(statistic, Layout(size))
        assert cumulants is not None
        return cumulants() * float(size) ** (statistic.degree * np.arange(1, 5))

    return Rescaled(expansions.edgeworth_limit(of_sum, n), float(n) ** -statistic.degree, 0)


def _rescaled(build: Callable[[], Law], scale: float, shift: float) -> Law:
    return Rescaled(build(), scale, shift)


def _stepped(build: Callable[[], Law], count: int) -> Law:
    return Stepped(build(), 0, count)
