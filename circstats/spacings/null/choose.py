"""Which algorithm gives which law. docs/p-values.md has the same as a table, with the errors."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from numbers import Real
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...core.errors import InputError, check_choice
from ...core.resampling import Rng, Simulation
from ..statistics import LOWER, STATISTICS, UPPER, Statistic, as_statistic, check_order, extreme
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

_FEWEST_TERMS = 10  # with fewer, a simulation is more accurate than the saddlepoint


def null_distribution(
    name: str | Statistic,
    n: Any,
    *,
    m: int = 1,
    overlap: bool = True,
    method: str = "auto",
    rng: Rng = None,
    n_resamples: int | None = None,
    lower: float | None = LOWER,
    upper: float | None = UPPER,
) -> Law:
    """The law of a spacings statistic under the null hypothesis.

    Parameters
    ----------
    name : str or Statistic
        A name such as "rao", "greenwood", "gini", "extreme", "log", "max" or "dixon", or a
        statistic from `circstats.spacings.statistics`.
    n : int or pair of int
        The number of spacings: the sample size on a circle, one more on a line. For a two-sample
        statistic, both sample sizes.
    m, overlap : int, bool
        Take the spacings m at a time, overlapping or disjoint.
    method : str
        "auto" picks the most accurate. The others are "exact"; the conditional saddlepoint, as
        "saddlepoint" (Lugannani–Rice) or "barndorff-nielsen"; "cumulant", the four-cumulant
        saddlepoint; "edgeworth" and "normal", on exact cumulants; "edgeworth-limit" and
        "normal-limit", on their large-sample series; and "montecarlo".
    rng, n_resamples
        The seed and size of a simulation. With ``method="auto"`` the seed is fixed.
    lower, upper : float or None
        The cut-offs of "extreme", in units of the mean spacing.

    Returns
    -------
    Law
        With vectorised `sf`, `cdf`, `logsf`, `isf` and `ppf`, and `mean` and `var`, as SciPy
        defines them. Its `method` names what was really used.

    Examples
    --------
    The 5% critical value of Rao's test for 13 bearings, in degrees:

    >>> from circstats.spacings.null import null_distribution
    >>> law = null_distribution("rao", 13)
    >>> print(law.method, round(360 * law.isf(0.05), 2))
    exact 167.87
    """
    if isinstance(name, str) and name not in STATISTICS and (name == "dixon" or np.ndim(n)):
        from .frequencies import frequency_law

        return frequency_law(
            name, n, m=m, overlap=overlap, method=method, rng=rng, n_resamples=n_resamples
        )
    statistic = as_statistic(name)
    if (lower, upper) != (LOWER, UPPER):
        if name != "extreme":
            raise InputError('lower and upper are the cut-offs of "extreme". Leave them out.')
        statistic = extreme(lower, upper)
    if not (isinstance(n, Real) and 2 <= float(n) < math.inf and n % 1 == 0):
        raise InputError(f"n={n!r} is not a number of spacings. Use a whole number from 2 up.")
    check_order(m, int(n))
    layout = Layout(int(n), int(m), bool(overlap and m > 1))
    if not isinstance(method, str):
        check_choice("method", method, methods(statistic, layout))

    notes: tuple[str, ...] = ()
    if method != "montecarlo":
        law = _computed(statistic, layout, method)
        if isinstance(law, Law):
            return law
        if method != "auto":
            notes = (f"The {method} method cannot serve this statistic: {law}. It was simulated.",)
    plan = Simulation.plan(method, rng, n_resamples)
    if method == "auto" and plan.resamples is None:
        law = _scaled_up(statistic, layout)
        if law is not None:
            return law
        plan = replace(plan, resamples=montecarlo.affordable(statistic, layout))
    return _simulated(statistic, layout, plan, notes)


def methods(statistic: Statistic, layout: Layout) -> list[str]:
    """The names of the methods that a statistic has."""
    return ["auto", *_builders(statistic, layout), "montecarlo"]


_scaled_up = lru_cache(maxsize=64)(montecarlo.scaled_up)
_simulated = lru_cache(maxsize=64)(montecarlo.simulate)


@lru_cache(maxsize=1024)
def _computed(statistic: Statistic, layout: Layout, method: str) -> Law | str:
    """The law, or why it takes a simulation."""
    check_choice("method", method, methods(statistic, layout))
    builders = _builders(statistic, layout)
    try:
        if method == "auto":
            return _best(statistic, layout, builders)
        law = builders[method]()
    except NoSaddlepoint as reason:
        return str(reason)
    if law.method != "exact" and "exact" in builders:
        law.better = partial(_best_law, statistic, layout)
    elif law.method not in ("exact", *FORMS):
        best = _computed(statistic, layout, "auto")
        law.better, law.trusted = (lambda: best) if isinstance(best, Law) else None, -math.inf
    return law


def _best_law(statistic: Statistic, layout: Layout) -> Law:
    return null_distribution(statistic, layout.n, m=layout.m, overlap=layout.overlap)


def _best(statistic: Statistic, layout: Layout, builders: Builders) -> Law | str:
    """The exact law where it is quick, or else the saddlepoint where it is accurate."""
    if "exact" in builders and not (statistic.name == "rao" and layout.n > rao.QUICK):
        return builders["exact"]()
    if "saddlepoint" not in builders or layout.count < _FEWEST_TERMS:
        return "no saddlepoint is accurate here"
    if statistic.needs_origin and layout.count > 100:
        return "the saddlepoint costs more than a simulation"
    law = builders["saddlepoint"]()
    return law if law.sf(law.trusted) < 1e-3 else "the saddlepoint is not accurate here"


def _builders(statistic: Statistic, layout: Layout) -> Builders:
    """A function that builds the law, for each method that the statistic has."""
    n, count = layout.n, layout.count
    if (statistic.name, statistic.parameters) in (("power", (2,)), ("generalized_gini", (2,))):
        scale, shift = (count**2, 0) if statistic.name == "power" else (2 * count, -2)
        return {
            method: partial(_rescaled, build, scale, shift)
            for method, build in _builders(STATISTICS["greenwood"], layout).items()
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
        case "extreme", 1 if counts.is_cheap(*statistic.parameters, n):
            return partial(counts.exact, *statistic.parameters, n)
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
