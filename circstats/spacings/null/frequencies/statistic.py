"""Spacing frequencies, the counts of one sample in the arcs of another, and their statistics.

Where the two samples tie, each frequency is its mean over all ways to break the ties: a points
of the first sample cut a tied value into a + 1 pieces, which share the other's points equally.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from ....core.arrays import Floats, Ints
from ....core.errors import InputError, check_choice
from ...statistics import check_order, elementwise, overlapping

NAMES = ("dixon", "absolute", "runs")


def frequencies(own: Floats, others: Floats, line: bool) -> Floats:
    """How many of the others lie in each arc of a sample, from their counts at each value."""
    rows, n, total = len(own), int(own[0].sum()), others[0].sum()
    places = np.repeat(np.arange(own.size), own.ravel().astype(np.intp)).reshape(rows, n)
    passed = others.cumsum(axis=1).take(places)
    if (tied := others.take(places)).any():
        still_to_come = own.cumsum(axis=1).take(places) - np.arange(n)
        passed -= tied * still_to_come / (own.take(places) + 1)
    if line:
        return np.diff(passed, prepend=0, append=total)
    return np.diff(passed, append=passed[:, :1] + total)


def sum_over_arcs(h: Callable[[Floats], Floats], own: Floats, others: Floats, line: bool) -> Floats:
    """Σ h(S) over one-step frequencies, in a time that does not grow with the number of ties."""
    total = others[0].sum()
    if own[0].sum() <= own.shape[1]:
        return h(frequencies(own, others, line)).sum(axis=1)
    share, passed = others / (own + 1), others.cumsum(axis=1)
    # `last` counts the others up to the sample's latest point, `first` up to its first at a value.
    last = np.maximum.accumulate(np.where(own > 0, passed - share, 0), axis=1)
    first = passed - others + share
    rows, start = np.arange(len(own)), (own > 0).argmax(axis=1)
    entering = first - np.roll(last, 1, axis=1)
    entering[rows, start] = first[rows, start] + (0 if line else total - last[:, -1])
    terms = h(np.maximum(entering, 0) * (own > 0)) + (own - 1) * h(share)
    return (terms * (own > 0)).sum(axis=1) + (h(total - last[:, -1]) if line else 0)


def runs(own: Floats, others: Floats, line: bool) -> Floats:
    """The number of runs, or with ties its mean over all ways to break them."""
    totals = own[0] + others[0]
    share = own / totals  # the chance that a value's first point, or its last, is of this sample
    before = np.roll(share, 1, axis=1)
    changes = share + before - 2 * share * before
    if line:
        changes[:, 0] = 1
    return changes.sum(axis=1) + 2 * np.vecdot(share, others)


@dataclass(frozen=True)
class FrequencyStatistic:
    """A sum over the frequencies of n2 points in the arcs of n1, taken m arcs at a time.

    It is one of `NAMES`; "symmetric", Σ h(S), as in equation 15.11 of Gatto and Jammalamadaka
    (2006); or "linear", Σ l(j / (M + 1)) S, as in their 15.12.
    """

    name: str
    n1: int
    n2: int
    m: int = 1
    overlap: bool = False
    line: bool = False
    function: Any = None  # h, or the scores
    start: int = 0  # the arc at which disjoint blocks start

    @classmethod
    def of(
        cls, statistic: Any, n: Any, m: int, overlap: bool, line: bool, scores: Any = None
    ) -> "FrequencyStatistic":
        """Check what the user asked for."""
        whole = np.shape(n) == (2,) and all(isinstance(k, Real) and k % 1 == 0 for k in n)
        if not whole or min(n) < 1:
            raise InputError(f"n={n!r} is not two sample sizes. Use a pair, such as (15, 25).")
        check_order(m, int(n[0]) + line)
        layout = int(n[0]), int(n[1]), int(m), bool(overlap and m > 1), bool(line)
        if scores is not None:
            return cls("linear", *layout, scores if callable(scores) else tuple(np.ravel(scores)))
        if callable(statistic):
            return cls("symmetric", *layout, statistic)
        check_choice("statistic", statistic, NAMES)
        return cls(statistic, *layout)

    @property
    def arcs(self) -> int:
        """The number of one-step arcs, or of intervals on the line."""
        return self.n1 + self.line

    @property
    def sign(self) -> int:
        """1 if large values reject, and -1 if small ones do."""
        return -1 if self.name == "runs" else 1

    @property
    def blocks(self) -> dict[int, int]:
        """How many terms there are of each width. What m does not divide is a shorter block."""
        whole, rest = (self.arcs, 0) if self.overlap else divmod(self.arcs, self.m)
        return {self.m: whole} | ({rest: 1} if rest else {})

    @property
    def count(self) -> int:
        """The number of terms."""
        return sum(self.blocks.values())

    @cached_property
    def widths(self) -> Ints:
        """The number of one-step arcs in each term."""
        return np.repeat(list(self.blocks), list(self.blocks.values()))

    @cached_property
    def scores(self) -> Floats:
        """The weight of each term of a linear statistic."""
        count, given = self.count, self.function
        try:
            values = given(np.arange(1, count + 1) / (count + 1)) if callable(given) else given
            values = np.asarray(values, dtype=float)
        except (TypeError, ValueError) as error:
            raise InputError(f"The scores failed ({error}). Use NumPy's functions.") from error
        if values.shape != (count,) or not np.isfinite(values).all():
            raise InputError(f"The scores must be {count} finite numbers, one for each frequency.")
        return values

    @property
    def is_wald_wolfowitz(self) -> bool:
        """Whether these are runs on the line, where an occupied end adds one run, not two."""
        return self.name == "runs" and self.line and self.m == 1

    @property
    def needs_start(self) -> bool:
        """Whether these are disjoint blocks on the circle, which must start at some point."""
        return self.m > 1 and not (self.overlap or self.line)

    def opened(self) -> "FrequencyStatistic":
        """The same statistic, on the line that is left when the circle is cut at that point."""
        return replace(self, n1=self.n1 - 1, line=True)

    def h(self, counts: Floats, width: Ints | int = 1) -> Floats:
        """The summand of a symmetric statistic, for arcs of the given widths."""
        match self.name:
            case "dixon":
                return counts * counts
            case "absolute":
                return np.abs(counts - self.n2 * width / self.arcs)
            case "runs":
                return 2 * np.minimum(counts, 1)
        return _checked(self.function, counts)

    def __call__(self, tables: Floats) -> Floats:
        """The statistic of each pooled table, times `sign`."""
        own, others = tables[:, 0], tables[:, 1]
        if self.name == "runs" and self.m == 1:
            return -runs(own, others, self.line)
        if not self.expands:
            return self.sign * sum_over_arcs(self.h, own, others, self.line)
        return self.sign * self.of_frequencies(frequencies(own, others, self.line))

    @property
    def expands(self) -> bool:
        """Whether the statistic needs every frequency, in its place."""
        return self.m > 1 or self.name == "linear"

    def of_frequencies(self, counts: Floats) -> Floats:
        """The statistic of each row of one-step frequencies."""
        if self.overlap:
            counts = overlapping(counts, self.m)
        elif self.m > 1:
            counts = np.roll(counts, -self.start, axis=1)
            counts = np.add.reduceat(counts, np.arange(0, self.arcs, self.m), axis=1)
        if self.name == "linear":
            return counts @ self.scores
        return self.h(counts, self.widths).sum(axis=1)

    def extremes(self) -> tuple[float, float]:
        """The least and the greatest value, or bounds on them if h is not convex or concave."""
        n = self.n2
        if self.name == "linear":
            return n * self.scores.min(), n * self.scores.max()
        if self.name == "symmetric":
            bends = np.diff(h := self.h(np.arange(n + 1.0)), 2)
            if min(bends.max(initial=0), -bends.min(initial=0)) > 1e-9 * np.abs(h).max():
                return self.count * h.min(), self.count * h.max()
        if self.overlap:
            even = np.diff(np.arange(self.arcs + 1) * n // self.arcs)
            values = [self.of_frequencies(even[np.newaxis].astype(float))[0], self.crowded()]
        else:
            short = self.arcs % self.m  # the last block may hold none, all, or a fair share
            shares = {0, n, n // self.count, n * short // self.arcs, -(-n * short // self.arcs)}
            values = [self.crowded(), *(self._even(k) for k in (shares if short else [0]))]
            values.append(self._total([0, n], [self.count - 1, 0], n) if short else values[0])
        return min(values), max(values) + self.is_wald_wolfowitz

    def crowded(self) -> float:
        """The value when one arc holds every point."""
        if self.name == "linear":
            return self.n2 * self.scores[0]
        full = self.m if self.overlap else 1
        return self._total([self.n2, 0], [full, self.blocks[self.m] - full], 0)

    def _even(self, in_short: int) -> float:
        share, more = divmod(self.n2 - in_short, self.blocks[self.m])
        return self._total(
            [share, min(share + 1, self.n2)], [self.blocks[self.m] - more, more], in_short
        )

    def _total(self, counts: list[int], times: list[int], in_short: int) -> float:
        total = self.h(np.array(counts, dtype=float), self.m) @ times
        short = [self.h(np.array([float(in_short)]), w)[0] for w in self.blocks if w != self.m]
        return float(total + sum(short))

    def span(self) -> float:
        """The step of the lattice on which the statistic lives, or 0 if it shows none."""
        if self.name == "linear":
            steps = np.diff(np.unique(self.scores))
        elif self.is_wald_wolfowitz:
            return 1.0
        else:  # the changes when one point moves from one arc to another
            s = np.arange(min(self.n2, 2000 + 3 * self.m * self.n2 // self.arcs) + 1.0)
            rises = np.concatenate([np.diff(self.h(s, width)) for width in self.blocks])
            steps = np.abs(rises - rises[0])
        steps = steps[steps > 1e-9 * steps.max(initial=0)]
        if steps.size and np.allclose(steps / steps.min(), np.rint(steps / steps.min()), 0, 1e-6):
            return float(steps.min())
        return float(np.gcd.reduce(steps.astype(np.int64))) if (steps % 1 == 0).all() else 0.0


def _checked(h: Callable[[Floats], Floats], counts: Floats) -> Floats:
    terms = elementwise(h, "frequency", counts)
    if not np.isfinite(terms).all():
        where = counts[~np.isfinite(terms)][0]
        raise InputError(f"h is not finite at {where:g}. Define it for every frequency from 0 up.")
    return terms
