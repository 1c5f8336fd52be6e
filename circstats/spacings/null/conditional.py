"""The conditional saddlepoint of Gatto and Jammalamadaka (2006, §15.1), for any Σ hᵢ(xᵢ).

Their step 1 asks for the tilt exp(λ₁h + λ₂x) under which Σh has mean t and Σx has mean M. Here
λ₁ is walked out from 0 and t is read off, so each point starts from its neighbour's solution and
a whole tail costs little more than one value.
"""

from dataclasses import dataclass, fields

import numpy as np

from ...core.arrays import Bools, Floats
from .summands import Summands

_MOST_STEPS = 200

#: Beyond this excess kurtosis of the tilted sums, a few terms carry the tail.
_KURTOSIS_LIMIT = 1.5


@dataclass(frozen=True)
class Tilt:
    """The sums Σh and Σx under the tilt exp(λ₁h + λ₂x), for each problem of a batch."""

    lambda1: Floats
    lambda2: Floats
    exponent: Floats  # K(λ) - λ₂M
    shortfall: Floats  # M - E Σx
    x_variance: Floats
    slope: Floats  # of the regression of Σh on Σx
    t: Floats  # the mean of Σh given Σx = M
    variance: Floats  # and its variance
    term_scale: Floats  # the size of the terms that carry that variance
    kurtosis: Floats
    resolved: Bools  # whether the quadrature rule still holds the tilted laws

    @classmethod
    def of(cls, terms: Summands, lambda1: Floats, lambda2: Floats) -> "Tilt":
        """Work out the moments."""

        def summed(*factors: Floats) -> Floats:
            return (terms.counts * np.vecdot(*factors)).sum(axis=1)

        p = terms.log_weights + lambda1[:, None, None] * terms.h + lambda2[:, None, None] * terms.x
        top = p.max(axis=2, keepdims=True)
        p = np.exp(np.maximum(p - top, -600))  # exp is slow where it underflows
        mass = p.sum(axis=2, keepdims=True)
        p /= mass
        x_mean, h_mean = p @ terms.x, np.vecdot(p, terms.h)
        x, h = terms.x - x_mean[..., None], terms.h - h_mean[..., None]
        px = p * x
        x_variance = summed(px, x)
        slope = summed(px, h) / x_variance
        squares = (h - slope[:, None, None] * x) ** 2
        variance, fourth = summed(p, squares), summed(p * squares, squares)
        shortfall = terms.total - np.vecdot(terms.counts, x_mean)
        return cls(
            lambda1,
            lambda2,
            np.vecdot(terms.counts, (top + np.log(mass))[..., 0]) - lambda2 * terms.total,
            shortfall,
            x_variance,
            slope,
            np.vecdot(terms.counts, h_mean) + slope * shortfall,
            variance,
            np.sqrt(fourth / variance),
            np.maximum(fourth / variance**2, summed(px * x, x * x) / x_variance**2)
            - 3 / terms.counts.sum(axis=1),
            ((mass[..., 0] > 3) & (p[..., 0] < 1e-7)).all(axis=1),
        )

    @property
    def rate(self) -> Floats:
        """λ·(t, M) - K(λ), with what is left of Newton's last step taken into account."""
        return self.lambda1 * self.t - self.exponent + self.shortfall**2 / self.x_variance / 2

    def where(self, chosen: Bools, other: "Tilt") -> "Tilt":
        """Take the chosen problems from this tilt, and the rest from the other."""
        if chosen.all():
            return self
        pairs = ((getattr(self, f.name), getattr(other, f.name)) for f in fields(self))
        return Tilt(*(np.where(chosen, mine, theirs) for mine, theirs in pairs))


@dataclass(frozen=True)
class Path:
    """Saddlepoints along one tail, from the centre out: a row a step, a column a problem.

    `r` and `s` are those of Gatto and Jammalamadaka's step 2. A path that has ended holds NaN.
    """

    t: Floats
    r: Floats
    s: Floats
    trusted: Bools


def centre(terms: Summands, lambda2: Floats | None = None) -> Tilt:
    """The solution for λ₁ = 0, which for whole gamma laws is λ₂ = 0."""
    zero = np.zeros(len(terms.total))
    with np.errstate(all="ignore"):
        return _balance(terms, Tilt.of(terms, zero, zero if lambda2 is None else lambda2))


def walk(terms: Summands, start: Tilt, side: int, reach: float = np.inf, span: float = 0) -> Path:
    """Follow the upper (side=1) or lower (side=-1) tail until |r| passes `reach` or it ends.

    `span` is the step of a statistic that lives on a lattice, for the continuity correction.
    """
    tilt, r = start, np.zeros(len(start.t))
    going, trusted = np.ones((2, len(r)), dtype=bool)
    rows = []
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            # A step is small beside the spread of the sum, and changes no term's law by much.
            step = np.minimum(0.25 * np.sqrt((1 + r**2 / 4) / tilt.variance), 0.6 / tilt.term_scale)
            step *= side * going
            moved = _balance(terms, _move(terms, tilt, step, -tilt.slope * step))
            going &= moved.resolved & (side * (moved.t - tilt.t) > 1e-9 * np.abs(tilt.t - start.t))
            going &= _balanced(moved) & (moved.variance > 0.02 * span**2) & (np.abs(r) < reach)
            if not going.any():
                break
            tilt = moved.where(going, tilt)
            r = side * np.sqrt(2 * (tilt.rate - start.rate))
            lambda1 = 2 * np.sinh(span * tilt.lambda1 / 2) / span if span else tilt.lambda1
            s = lambda1 * np.sqrt(tilt.variance * tilt.x_variance / start.x_variance)
            trusted &= going & (tilt.kurtosis < _KURTOSIS_LIMIT) & (tilt.variance > span**2)
            rows.append([np.where(going, tilt.t, np.nan), r, s, trusted.copy()])
    t, r, s, flags = np.reshape(rows, (-1, 4, len(r))).transpose(1, 0, 2)
    return Path(t, r, s, flags > 0)


def _balanced(tilt: Tilt) -> Bools:
    return tilt.shortfall**2 < 1e-7 * tilt.x_variance


def _balance(terms: Summands, tilt: Tilt) -> Tilt:
    """Newton's method on λ₂, until Σx has the right mean."""
    for _ in range(20):
        if _balanced(tilt).all():
            break
        tilt = _move(terms, tilt, 0 * tilt.t, tilt.shortfall / tilt.x_variance)
    return tilt


def _move(terms: Summands, tilt: Tilt, step1: Floats, step2: Floats) -> Tilt:
    """Take a step, halved for as long as it makes the variances jump."""
    for _ in range(8):
        moved = Tilt.of(terms, tilt.lambda1 + step1, tilt.lambda2 + step2)
        changes = np.log([moved.x_variance / tilt.x_variance, moved.variance / tilt.variance])
        smooth = (np.abs(changes) < 1.5).all(axis=0)
        if smooth.all():
            break
        step1, step2 = np.where(smooth, step1, step1 / 2), np.where(smooth, step2, step2 / 2)
    return moved.where(np.asarray(smooth), tilt)
