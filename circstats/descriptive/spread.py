"""Spread and shape."""

from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.blocks import Block
from ..core.errors import warn
from ..core.samples import Axis, Samples, prepare
from .moments import Moments, effective_size


def variance(
    data: Any,
    *,
    weights: Any = None,
    grouped: bool = False,
    axis: Axis = 0,
    nan_policy: str = "omit",
) -> Any:
    """The circular variance, 1 − R: 0 where all directions agree, 1 where they cancel.

    The arguments are those of `resultant_length`.

    Examples
    --------
    >>> import circstats as cs
    >>> round(cs.variance(cs.Angles([0, 90], "deg")), 4)
    0.2929
    """
    samples = prepare(data, weights=weights, axis=axis, nan_policy=nan_policy)
    return samples.kind.number(samples.reduce(lambda block: Moments(block, grouped).variance))


def std(
    data: Any,
    *,
    weights: Any = None,
    grouped: bool = False,
    axis: Axis = 0,
    nan_policy: str = "omit",
) -> Any:
    """The circular standard deviation, √(−2 ln R), as an arc in the unit of `data`.

    It is infinite where the directions cancel. The arguments are those of `resultant_length`.

    Examples
    --------
    >>> import circstats as cs
    >>> round(cs.std(cs.Angles([0, 90], "deg")).degrees, 2)
    47.7
    """
    samples = prepare(data, weights=weights, axis=axis, nan_policy=nan_policy)
    return samples.kind.arc(samples.reduce(lambda block: Moments(block, grouped).std))


def angular_deviation(
    data: Any,
    *,
    weights: Any = None,
    grouped: bool = False,
    axis: Axis = 0,
    nan_policy: str = "omit",
) -> Any:
    """The angular deviation, √(2(1 − R)), as an arc in the unit of `data`: at most 81.03°.

    The arguments are those of `resultant_length`.

    Examples
    --------
    >>> import circstats as cs
    >>> round(cs.angular_deviation(cs.Angles([0, 90], "deg")).degrees, 2)
    43.85
    """
    samples = prepare(data, weights=weights, axis=axis, nan_policy=nan_policy)
    return samples.kind.arc(samples.reduce(lambda block: Moments(block, grouped).angular_deviation))


def skewness(data: Any, *, weights: Any = None, axis: Axis = 0, nan_policy: str = "omit") -> Any:
    """Mardia's skewness, mean(sin 2d)/(1 − R)^1.5, with d the deviations from the mean.

    Unlike skewness on a line, it is negative where the longer tail lies towards larger angles.
    The arguments are those of `mean`.

    Examples
    --------
    >>> import circstats as cs
    >>> round(cs.skewness(cs.Angles([0, 10, 20, 90], "deg")), 2)
    -2.78
    """
    samples = prepare(data, weights=weights, axis=axis, nan_policy=nan_policy)
    return samples.kind.number(_shape(samples, "skewness"))


def kurtosis(data: Any, *, weights: Any = None, axis: Axis = 0, nan_policy: str = "omit") -> Any:
    """Mardia's kurtosis, (mean(cos 2d) − R⁴)/(1 − R)², with d the deviations from the mean.

    It is zero for a wrapped normal distribution, and positive for a sharper peak with longer
    tails. The arguments are those of `mean`.

    Examples
    --------
    >>> import circstats as cs
    >>> round(cs.kurtosis(cs.Angles([0, 40, 45, 50, 90], "deg")), 2)
    -0.67
    """
    samples = prepare(data, weights=weights, axis=axis, nan_policy=nan_policy)
    return samples.kind.number(_shape(samples, "kurtosis"))


def concentration(
    data: Any,
    *,
    weights: Any = None,
    grouped: bool = False,
    bias: bool = True,
    axis: Axis = 0,
    nan_policy: str = "omit",
) -> Any:
    """The concentration κ of the von Mises distribution that fits best.

    Parameters
    ----------
    data, weights, grouped, axis, nan_policy
        As for `resultant_length`.
    bias : bool, optional
        The maximum-likelihood estimate is too large in small samples. False applies the
        correction of Best and Fisher (1981), which is advised below about 16 observations.

    Returns
    -------
    float or array
        Zero where the directions cancel, and infinite where all agree. For axial data, it
        belongs to the doubled angles.

    Examples
    --------
    >>> import circstats as cs
    >>> bearings = cs.Angles([350, 5, 10, 20, 40, 65], "deg")
    >>> round(cs.concentration(bearings), 2), round(cs.concentration(bearings, bias=False), 2)
    (5.9, 3.32)
    """

    def kernel(block: Block) -> Floats:
        kappa = Moments(block, grouped).concentration
        if bias:
            return kappa
        n = effective_size(block)
        with np.errstate(divide="ignore", invalid="ignore"):
            small, large = np.maximum(kappa - 2 / (n * kappa), 0), kappa * (n - 1) ** 3 / (n**3 + n)
        return np.where(kappa < 2, small, large)

    samples = prepare(data, weights=weights, axis=axis, nan_policy=nan_policy)
    return samples.kind.number(samples.reduce(kernel))


def _shape(samples: Samples, name: str) -> Floats:
    def kernel(block: Block) -> Floats:
        moments = Moments(block)
        return np.column_stack([getattr(moments, name), moments.variance])

    values, variances = samples.reduce(kernel, (2,)).T
    if (np.isnan(values) & ~np.isnan(variances)).any():
        warn(f"Directions that cancel, or that all agree, have no {name}.")
    return values
