"""The mean direction and the length of the mean resultant."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.blocks import Block
from ..core.errors import warn
from ..core.samples import Axis, prepare

_NO_DIRECTION = 1e-12  # a resultant this short is rounding error


def mean_resultant(block: Block, harmonic: int = 1) -> NDArray[np.complex128]:
    """The weighted mean of exp(2πi k t) over each row: its k-th trigonometric moment."""
    radians = 2 * np.pi * harmonic * block.turns
    if block.weights is None:
        return np.cos(radians).mean(axis=1) + 1j * np.sin(radians).mean(axis=1)
    with np.errstate(invalid="ignore"):  # no weight at all gives NaN
        return (np.exp(1j * radians) * block.weights).sum(axis=1) / block.weights.sum(axis=1)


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
    cancel = np.abs(resultant) < _NO_DIRECTION
    if cancel.any():
        warn("The directions cancel (the resultant length is zero), so they have no mean.")
    return samples.kind.direction(np.where(cancel, np.nan, np.angle(resultant) / (2 * np.pi)))


def resultant_length(
    data: Any, *, weights: Any = None, axis: Axis = 0, nan_policy: str = "omit"
) -> Any:
    """The length of the mean resultant: 0 where directions cancel, 1 where all agree.

    The arguments are those of `mean`.

    Examples
    --------
    >>> import circstats as cs
    >>> round(cs.resultant_length(cs.Angles([0, 90], "deg")), 4)
    0.7071
    """
    samples = prepare(data, weights=weights, axis=axis, nan_policy=nan_policy)
    return samples.kind.number(np.minimum(np.abs(samples.reduce(mean_resultant)), 1))
