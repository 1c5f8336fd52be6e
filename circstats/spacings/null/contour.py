"""Exact tails from a generating function, integrated along its path of steepest descent.

P(W > 0) is the integral of exp(K(s)) / s / 2πi up any line to the right of 0, and P(W < 0) is
minus the same to the left. On the path where the exponent falls from its saddlepoint by w² / 2
the integrand does not oscillate, and the midpoint rule in w converges geometrically
(Rice 1973, Bell System Technical Journal 52, 707–722).
"""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats
from .law import odds_of_tail

_LAST = 6.4  # the integrand has fallen to 1e-9


class Generating(Protocol):
    """The cumulant generating functions K of a row of variables W, one s for each."""

    def value(self, s: NDArray) -> NDArray:
        """K(s), continuous in the upper half-plane."""

    def slope(self, s: NDArray) -> NDArray:
        """K′(s)."""


def invert(cgf: Generating, pole: Floats, step: float = 0.4) -> Floats:
    """log(P(W < 0) / P(W > 0)) for each W.

    `pole` is where K ends on the side of the smaller tail: positive for the upper tail, negative
    for the lower, and perhaps infinite. The default `step` in w gives about seven digits.
    """
    side = np.sign(pole)

    def exponent(s: NDArray) -> NDArray:
        return cgf.value(s) - np.log(side * s)

    def slope(s: NDArray) -> NDArray:
        return cgf.slope(s) - 1 / s

    saddle = saddlepoint(slope, pole)
    top = exponent(saddle)
    velocity = 1j / np.sqrt(curvature(slope, saddle, pole))
    s, before, total = saddle - velocity * step / 2, velocity, np.zeros(len(saddle))
    for w in np.arange(step / 2, _LAST, step):
        s = s + (1.5 * velocity - 0.5 * before) * step
        for _ in range(3 if w < 3 else 2):  # Newton's method; later points weigh less
            s = s - (exponent(s) - top + w**2 / 2) / slope(s)
        before, velocity = velocity, -w / slope(s)
        total += np.exp(-(w**2) / 2) * velocity.imag
    return odds_of_tail(top + np.log(total * step / np.pi), upper=side > 0)


def saddlepoint(slope: Callable[[NDArray], NDArray], pole: Floats) -> Floats:
    """Where an increasing function is zero, between 0 and `pole`."""
    side = np.sign(pole)

    def point(log_size: Floats) -> Floats:
        return side / (np.exp(-log_size) + 1 / np.abs(pole))

    around = np.where(np.isfinite(pole), np.log(np.abs(pole)), 0.0)
    return point(bisect(lambda t: side * slope(point(t)), around - 35, around + 30))


def curvature(slope: Callable[[NDArray], NDArray], s: Floats, pole: Floats) -> Floats:
    """The derivative of an analytic `slope` at real s, by a small imaginary step."""
    step = 1e-4 * np.minimum(np.abs(s), np.abs(pole - s))
    return slope(s + 1j * step).imag / step


def bisect(
    rising: Callable[[Floats], Floats], low: Floats, high: Floats, halvings: int = 40
) -> Floats:
    """Where each of a row of increasing functions crosses zero."""
    for _ in range(halvings):
        middle = (low + high) / 2
        above = rising(middle) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return (low + high) / 2
