"""Tests of whether samples are equally spread: Wallraff's, and that of equal concentration."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ...core.arrangements import Relabellings
from ...core.arrays import Floats, signed, wrap
from ...core.blocks import Block
from ...core.errors import InputError
from ...core.permutation import Limit, Permutations, Trust, check_groups
from ...core.pooling import Pool, pooled
from ...core.resampling import Rng
from ...core.result import Outcome, Result
from ...core.samples import Axis, Samples, prepare
from . import limits
from .resultants import concentration_statistic, lengths
from .scores import (
    annotated,
    by_size,
    margins,
    midranks,
    pillai,
    trust,
    unit_vectors,
    whiten,
)


def wallraff_test(
    *samples: Any,
    reference: Any = None,
    axis: Axis = 0,
    nan_policy: str = "omit",
    method: str = "auto",
    rng: Rng = None,
    n_resamples: int | None = None,
) -> Result:
    """Wallraff's test of whether two or more samples lie equally far from a direction.

    It is the Kruskal–Wallis test on the angular distances.

    Parameters
    ----------
    *samples : Angles or array_like
        The samples. Bare numbers are radians.
    reference : angle, or one for each sample, optional
        The direction to measure from, such as that of home. Bare numbers are in the unit of the
        first sample. By default each sample's own mean is used, which compares their spreads.
    axis, nan_policy, method, rng, n_resamples
        As in `watson_u2_test`; "chi2" is another name for "asymptotic".

    Returns
    -------
    Result
        The statistic is Kruskal and Wallis's χ², corrected for ties. `details` has its degrees
        of freedom `df` and the χ² law's `asymptotic_pvalue`.

    Examples
    --------
    >>> import circstats as cs
    >>> x, y = cs.Angles([30, 35, 42, 55], "deg"), cs.Angles([340, 10, 85, 120], "deg")
    >>> round(1 / cs.wallraff_test(x, y, reference=40).pvalue)
    35
    """
    check_groups(samples, "wallraff")
    plan = Permutations.plan(method, rng, n_resamples, ["asymptotic", "chi2"])
    minimum = 3 if reference is None else 1  # two points are equally far from their mean
    data = prepare(*samples, axis=axis, nan_policy=nan_policy, minimum=minimum)
    if reference is None:
        return data.test("wallraff", partial(_from_own_means, plan))
    return data.test("wallraff", partial(_from_references, plan, _references(data, reference)))


def concentration_test(
    *samples: Any,
    axis: Axis = 0,
    nan_policy: str = "omit",
    method: str = "auto",
    rng: Rng = None,
    n_resamples: int | None = None,
) -> Result:
    """Test whether two or more samples are equally concentrated, whatever their mean directions.

    The samples are turned to a common mean before they are permuted. The options are those of
    `watson_u2_test`; "asymptotic" or "chi2" is the χ² law, which holds for von Mises samples only.

    Returns
    -------
    Result
        The statistic is the χ² of Mardia and Jupp (2000, §7.4.3). `details` has its degrees of
        freedom `df` and the χ² law's `asymptotic_pvalue`.

    Examples
    --------
    >>> import circstats as cs
    >>> tight = cs.Angles([84, 86, 89, 90, 91, 93, 95, 97], "deg")
    >>> loose = cs.Angles([150, 175, 190, 215, 240, 255, 280, 300], "deg")
    >>> cs.concentration_test(tight, loose).pvalue < 0.01
    True
    """
    check_groups(samples, "concentration")
    plan = Permutations.plan(method, rng, n_resamples, ["asymptotic", "chi2"])
    data = prepare(*samples, axis=axis, nan_policy=nan_policy, minimum=2)
    return data.test("concentration", partial(_concentration, plan))


def _references(data: Samples, reference: Any) -> Floats:
    several = isinstance(reference, list | tuple)
    turns = np.ravel([data.turns_of(item) for item in (reference if several else [reference])])
    count = len(data.table.arrays)
    if len(turns) not in (1, count) or not np.isfinite(turns).all():
        raise InputError(
            f"reference must be one direction, or one for each of the {count} samples, and none"
            " may be missing. Leave it out to measure from each sample's mean."
        )
    return np.broadcast_to(turns, count)


def _from_references(plan: Permutations, references: Sequence[Any], block: Block) -> Outcome:
    distances = [abs(signed(part - at)) for part, at in zip(block.parts, references, strict=True)]
    return pooled(by_size(distances), partial(_kruskal_wallis, plan), circular=False)


def _from_own_means(plan: Permutations, block: Block) -> Outcome:
    return _from_references(plan, [_mean(part) for part in block.parts], block)


def _kruskal_wallis(plan: Permutations, pool: Pool) -> Outcome:
    df = len(pool.sizes) - 1
    log_pvalue = limits.chi2_log_sf(_h(pool.tables), df)
    limit = Limit(lambda: log_pvalue, trust(pool, _rank_scores(pool.totals)))
    return annotated(plan.ranks(_h, pool, limit), df=df, asymptotic_pvalue=np.exp(log_pvalue))


def _rank_scores(totals: np.ndarray) -> Floats:
    return whiten(midranks(totals)[:, np.newaxis], totals)


def _h(tables: Floats) -> Floats:
    totals = margins(tables)[1]
    return (totals.sum() - 1) * pillai(tables, _rank_scores(totals))


def _mean(turns: Floats) -> Floats:
    east, north = unit_vectors(turns).sum(axis=1, keepdims=True).T
    return np.arctan2(north, east).T / (2 * np.pi)


def _concentration(plan: Permutations, block: Block) -> Outcome:
    def test(pool: Pool) -> Outcome:
        vectors, sizes, df = unit_vectors(pool.values), pool.sizes, len(pool.sizes) - 1

        def statistic(tables: Floats) -> Floats:
            return concentration_statistic(lengths(tables, vectors), sizes)

        observed = statistic(pool.tables)
        log_pvalue = limits.chi2_log_sf(observed, df)
        limit = Limit(lambda: log_pvalue, Trust.LAST_RESORT)
        outcome = plan.test(statistic, observed, Relabellings(sizes, pool.totals), limit)
        return annotated(outcome, df=df, asymptotic_pvalue=np.exp(log_pvalue))

    return pooled([wrap(p - _mean(p)) for p in by_size(block.parts)], lambda p: p.singly(test))
