"""The mean direction and the length of the mean resultant."""

from typing import Any

import numpy as np

from ..core.errors import warn
from ..core.samples import Axis, prepare
from .moments import NO_DIRECTION, Moments, direction_of, mean_resultant

NO_MEAN = "The directions cancel (the resultant length is zero), so they have no mean."


def mean(data: Any, *, weights: Any = None, axis: Axis = 0, nan_policy: str = "omit") -> Any:
    """The mean direction.

    Parameters
    ----------
    data : Angles or array_like
        The angles. Bare numbers are radians.
    weights : array_like, optional
        A weight for each angle, such as a speed or a count.
    axis : int, str or None, optional
        The axis along which each sample lies.
    nan_policy : {"omit", "propagate", "raise"}, optional
        What to do with missing values.

    Returns
    -------
    angle
        In the kind and unit of `data`. NaN, with a warning, where the directions cancel.

    Examples
    --------
    >>> import circstats as cs
    >>> cs.mean(cs.Angles([340, 10], "deg"))
    Angles(355., 'deg')
    """
    samples = prepare(data, weights=weights, axis=axis, nan_policy=nan_policy)
    resultant = samples.reduce(mean_resultant)
    if (np.abs(resultant) < NO_DIRECTION).any():
        warn(NO_MEAN)
    return samples.kind.direction(direction_of(resultant))


def resultant_length(
    data: Any,
    *,
    weights: Any = None,
    grouped: bool = False,
    axis: Axis = 0,
    nan_policy: str = "omit",
) -> Any:
    """The length of the mean resultant: 0 where directions cancel, 1 where all agree.

    Parameters
    ----------
    data, weights, axis, nan_policy
        As for `mean`.
    grouped : bool, optional
        Correct for grouping into bins, which shortens the resultant. The bins' width is the
        resolution of the angles, which is detected unless they declare it.

    Examples
    --------
    >>> import circstats as cs
    >>> round(cs.resultant_length(cs.Angles([0, 90], "deg")), 4)
    0.7071
    >>> sectors = cs.Angles.from_counts(["N", "E", "S", "W"], [40, 10, 30, 20])
    >>> round(cs.resultant_length(sectors), 3), round(cs.resultant_length(sectors, grouped=True), 3)
    (0.141, 0.157)
    """
    samples = prepare(data, weights=weights, axis=axis, nan_policy=nan_policy)
    if grouped:
        return samples.kind.number(samples.reduce(lambda b: Moments(b, grouped).resultant_length))
    return samples.kind.number(np.minimum(np.abs(samples.reduce(mean_resultant)), 1))
