"""Which algorithm gives the law of a statistic of spacing frequencies."""


import numpy as np

from ...core.arrangements import Relabellings
from ...core.permutation import Permutations
from . import frequencies_exact as exact
from .discrete import Simulated
from .frequencies_statistic import FrequencyStatistic

APPROXIMATIONS = ()


def frequency_law(
    name, n, *, m=1, overlap=True, line=False, method="auto", rng=None, n_resamples=None
):
    statistic = FrequencyStatistic.of(name, n, m, overlap, line)
    plan = Permutations.plan(method, rng, n_resamples, APPROXIMATIONS)
    if law := computed_law(statistic, method):
        return law
    null = plan.null(statistic, Relabellings(np.array(n), np.ones(sum(n), dtype=int)), shared=True)
    values = statistic.sign * null.values
    return Simulated(values) if null.log_weights is None else exact.merged(values, null.log_weights)


def approximations(statistic):
    return ()


def computed_law(statistic, method):
    count = exact.counter(statistic, exact.QUICK) if method in ("auto", "exact") else None
    return count and count()


def limit_law(statistic):
    return computed_law(statistic, "auto")
