"""Saddlepoints for sums over negative binomial counts, given the total of the counts.

Spacing frequencies have that law (Gatto and Jammalamadaka 2006, equation 15.14). As for spacings,
λ₁ is walked out from 0 and the statistic is read off. Counts differ in that a tilted law may sit
on one or two values, and in the closed form for linear scores.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....core.arrays import Bools, Floats
from ..tails import lugannani_rice

_MOST_STEPS = 120


class Tilt(NamedTuple):
    """The sums Σh and ΣS under the tilt exp(λ₁h + λ₂S), for each problem of a batch."""

    lambda1: Floats
    lambda2: Floats
    log_mass: Floats  # K(λ)
    total: Floats  # the mean of ΣS
    total_variance: Floats
    slope: Floats  # of the regression of Σh on ΣS
    t: Floats  # the mean of Σh
    variance: Floats  # its variance given ΣS
    fourth: Floats  # the sum of the terms' fourth moments about that regression

    def log_ways(self) -> Floats:
        """The saddlepoint estimate of the number of ways to reach the total, at λ₁ = 0."""
        with np.errstate(divide="ignore"):
            spread = np.log(np.maximum(2 * np.pi * self.total_variance, 1)) / 2
        return self.log_mass - self.lambda2 * self.total - spread


class Terms(ABC):
    """Independent terms, each weighted by its number of ways, whose counts must add up to n."""

    n: Floats  # for each problem

    @abstractmethod
    def tilt(self, lambda1: Floats, lambda2: Floats) -> Tilt:
        """The moments, which are NaN where the tilt gives no law."""

    def centre(self, arcs: float) -> Tilt:
        """The solution for λ₁ = 0."""
        with np.errstate(all="ignore"):
            return self._balance(self.tilt(0 * self.n, np.log(self.n / (self.n + arcs))))

    def walk(self, start: Tilt, side: int, span: float, reach: float) -> tuple[Floats, Floats]:
        """Values of Σh and their log odds along one tail, a row a step, until |r| passes `reach`.

        On a lattice of step `span`, they hold midway between its values. An ended path holds NaN.
        """
        tilt, r, rows = start, 0 * self.n, []
        going = start.variance > 1e-12 * start.total_variance * start.slope**2
        with np.errstate(all="ignore"):
            for _ in range(_MOST_STEPS):
                whole = 0.25 * np.sqrt((1 + r**2 / 4) / tilt.variance)
                step = np.where(
                    going, side * np.fmin(whole, np.sqrt(tilt.variance / tilt.fourth)), 0
                )
                moved = self._balance(self._move(tilt, step, -tilt.slope * step))
                going &= side * (moved.t - tilt.t) > 1e-6 * abs(tilt.t - start.t)
                going &= self._balanced(moved) & (abs(r) < reach)
                going &= (moved.variance > 0.1 * span**2) | (moved.variance > tilt.variance)
                if not going.any():
                    break
                tilt = Tilt(*np.where(going, moved, tilt))
                r = side * np.sqrt(2 * (self._rate(tilt) - self._rate(start)))
                slope = 2 * np.sinh(span * tilt.lambda1 / 2) / span if span else tilt.lambda1
                s = slope * np.sqrt(tilt.variance * tilt.total_variance / start.total_variance)
                rows.append(np.where(going, [tilt.t, lugannani_rice(r, s)], np.nan))
        t, odds = np.reshape(rows, (-1, 2, len(r))).swapaxes(0, 1)
        return t, odds

    def _rate(self, tilt: Tilt) -> Floats:
        return (
            tilt.lambda1 * tilt.t
            + tilt.lambda2 * tilt.total
            - tilt.log_mass
            + (self.n - tilt.total) * (tilt.lambda2 + tilt.lambda1 * tilt.slope)
        )

    def _balanced(self, tilt: Tilt) -> Bools:
        return (self.n - tilt.total) ** 2 < 1e-11 * tilt.total_variance

    def _balance(self, tilt: Tilt) -> Tilt:
        """Newton's method on λ₂, until the counts have the right total."""
        for _ in range(20):
            step = np.where(self._balanced(tilt), 0, (self.n - tilt.total) / tilt.total_variance)
            if not np.nan_to_num(step).any():
                break
            tilt = self._move(tilt, 0 * self.n, step)
        return tilt

    def _move(self, tilt: Tilt, step1: Floats, step2: Floats) -> Tilt:
        """Take a step, halved for as long as it makes the variances jump."""
        for _ in range(12):
            moved = self.tilt(tilt.lambda1 + step1, tilt.lambda2 + step2)
            smooth = abs(np.log(moved.total_variance / tilt.total_variance)) < 1.5
            smooth &= (step1 == 0) | (abs(np.log(moved.variance / tilt.variance)) < 1.5)
            if smooth.all():
                break
            step1, step2 = np.where(smooth, [step1, step2], [step1 / 2, step2 / 2])
        return Tilt(*np.where(smooth, moved, tilt))


@dataclass(frozen=True)
class Symmetric(Terms):
    """Σ h(S), with S on 0, 1, 2, … Blocks of one width form a group."""

    n: Floats
    counts: Floats  # (groups,)
    h: Floats  # (groups, S)
    log_ways: Floats  # (problems, groups, S)

    def tilt(self, lambda1: Floats, lambda2: Floats) -> Tilt:
        """Sum over the values of S."""
        s = np.arange(self.h.shape[1], dtype=float)
        p = self.log_ways + lambda1[:, None, None] * self.h + lambda2[:, None, None] * s
        top = p.max(axis=2, keepdims=True)
        p = np.exp(np.maximum(p - top, -600))  # exp is slow where it underflows
        mass = p.sum(axis=2, keepdims=True)
        p /= mass
        s_mean, h_mean = p @ s, np.vecdot(p, self.h)
        ds, dh = s - s_mean[..., None], self.h - h_mean[..., None]
        total_variance = np.vecdot(p * ds, ds) @ self.counts
        slope = np.vecdot(p * ds, dh) @ self.counts / total_variance
        squares = (dh - slope[:, None, None] * ds) ** 2
        sums = (
            (top + np.log(mass))[..., 0],
            s_mean,
            h_mean,
            np.vecdot(p, squares),
            np.vecdot(p * squares, squares),
        )
        log_mass, total, t, variance, fourth = np.array(sums) @ self.counts
        return Tilt(lambda1, lambda2, log_mass, total, total_variance, slope, t, variance, fourth)


@dataclass(frozen=True)
class Scored(Terms):
    """Σ l S, for one problem."""

    n: Floats
    widths: Floats
    scores: Floats

    def tilt(self, lambda1: Floats, lambda2: Floats) -> Tilt:
        """Proposition 15.3.2: a tilted negative binomial law is another."""
        exponent = lambda1 * self.scores + lambda2
        exponent = np.where(exponent < 0, exponent, np.nan)
        ratio = 1 / np.expm1(-exponent)
        means = self.widths * ratio
        variances = means * (1 + ratio)
        slope = variances @ self.scores / variances.sum()
        squares = (self.scores - slope) ** 2
        fourths = variances * (1 + 6 * ratio * (1 + ratio) + 3 * variances)
        sums = (
            self.widths @ np.log1p(ratio), means.sum(), variances.sum(), slope,
            means @ self.scores, variances @ squares, fourths @ squares**2,
        )  # fmt: skip
        return Tilt(lambda1, lambda2, *np.array(sums)[:, np.newaxis])
