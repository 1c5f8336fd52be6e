"""Spacing frequencies, the counts of one sample in the arcs of another, and their statistics.

Where the two samples tie, each frequency is its mean over all ways to break the ties: a points
of the first sample cut a tied value into a + 1 pieces, which share the other's points equally.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.errors import InputError, check_choice
from ..statistics import check_order, overlapping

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

    @cached_property
    def widths(self) -> Ints:
        """The number of one-step arcs in each term."""
        return np.repeat(list(self.blocks), list(self.blocks.values()))

    @cached_property
    def scores(self) -> Floats:
        """The weight of each term of a linear statistic."""
        count, given = len(self.widths), self.function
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
        if not self.expands:
            return self.sign * sum_over_arcs(self.h, own, others, self.line)
        return self.sign * self.of_frequencies(frequencies(own, others, self.line))

    @property
    def expands(self) -> bool:
        """Whether the statistic needs every frequency, in its place."""
        return self.m > 1 or self.name == "linear" or self.is_wald_wolfowitz

    def of_frequencies(self, counts: Floats) -> Floats:
        """The statistic of each row of one-step frequencies."""
        if self.overlap:
            counts = overlapping(counts, self.m)
        elif self.m > 1:
            counts = np.roll(counts, -self.start, axis=1)
            counts = np.add.reduceat(counts, np.arange(0, self.arcs, self.m), axis=1)
        if self.name == "linear":
            return counts @ self.scores
        terms = self.h(counts, self.widths)
        if self.is_wald_wolfowitz:
            return terms.sum(axis=1) + 1 - (terms[:, 0] + terms[:, -1]) / 2
        return terms.sum(axis=1)


def _checked(h: Callable[[Floats], Floats], counts: Floats) -> Floats:
    with np.errstate(all="ignore"):
        try:
            terms = np.asarray(h(counts), dtype=float)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"h failed on an array of frequencies ({error}). Write it with NumPy's functions."
            ) from error
    if terms.shape != counts.shape:
        raise InputError("h must give one number for each frequency. Leave the summing out of it.")
    if not np.isfinite(terms).all():
        where = counts[~np.isfinite(terms)][0]
        raise InputError(f"h is not finite at {where:g}. Define it for every frequency from 0 up.")
    return terms
