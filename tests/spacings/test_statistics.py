"""Each statistic against its definition, written out plainly."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from circstats import InputError
from circstats.spacings import efficacy, relative_efficiency
from circstats.spacings.statistics import (
    STATISTICS,
    central,
    extreme,
    generalized_gini,
    linear,
    nonsymmetric,
    power,
    symmetric,
)


def ranks(d):
    return np.arange(1, len(d) + 1)


DEFINITIONS = [
    (STATISTICS["rao"], lambda d, x: np.abs(d - d.mean()).sum() / 2),
    (STATISTICS["greenwood"], lambda d, x: (d**2).sum()),
    (STATISTICS["gini"], lambda d, x: np.abs(d[:, None] - d).sum()),
    (STATISTICS["extreme"], lambda d, x: ((x <= 0.7355) | (x >= 4.3205)).sum()),
    (STATISTICS["log"], lambda d, x: -np.log(x).sum()),
    (STATISTICS["max"], lambda d, x: d.max()),
    (STATISTICS["entropy"], lambda d, x: x @ np.log(x)),
    (STATISTICS["range"], lambda d, x: d.max() - d.min()),
    (STATISTICS["iqr"], lambda d, x: np.ptp(np.sort(d)[len(d) // 4 : len(d) - len(d) // 4])),
    (STATISTICS["hybrid"], lambda d, x: ((np.sort(d) - ranks(d) * d.mean() / len(d)) ** 2).sum()),
    (STATISTICS["lstar"], lambda d, x: ranks(d) @ d),
    (extreme(None, 1.5), lambda d, x: (x >= 1.5).sum()),
    (central(0.3), lambda d, x: (np.abs(x - 1) >= 0.3).sum()),
    (power(0.5), lambda d, x: -np.sqrt(x).sum()),
    (power(-0.25), lambda d, x: (x**-0.25).sum()),
    (generalized_gini(1.5), lambda d, x: (np.abs(d[:, None] - d) ** 1.5).sum()),
    (generalized_gini(2), lambda d, x: ((d[:, None] - d) ** 2).sum()),
    (linear(np.sin), lambda d, x: np.sin(ranks(d) / (len(d) + 1)) @ d),
    (symmetric(np.cos), lambda d, x: np.cos(x).sum()),
    (nonsymmetric(np.power), lambda d, x: (x ** (ranks(d) / (len(d) + 1))).sum()),
]


@pytest.mark.parametrize(
    ("statistic", "definition"), DEFINITIONS, ids=lambda s: getattr(s, "name", "")
)
@pytest.mark.parametrize(
    ("m", "overlap"), [(1, True), (2, True), (7, True), (3, False), (5, False)]
)
def test_definition(statistic, definition, m, overlap):
    gaps = np.random.default_rng(m).dirichlet(np.ones(12), 4)
    gaps.flags.writeable = False
    starts = range(0, 12, 1 if overlap else m)
    rows = np.c_[gaps, gaps] if overlap else gaps
    spacings = np.array([[row[i : i + m].sum() for i in starts] for row in rows])
    assert_allclose(statistic(gaps, m, overlap), [definition(d, d / d.mean()) for d in spacings])


@given(st.integers(0, 10**6), st.integers(4, 30), st.integers(1, 3))
def test_only_those_that_need_an_origin_feel_the_cut(seed, n, m):
    gaps = np.random.default_rng(seed).dirichlet(np.ones(n))
    both = np.array([gaps, np.roll(gaps[::-1], 1)])
    for statistic in STATISTICS.values():
        first, second = statistic(both, m)
        assert np.isclose(first, second, rtol=1e-9, atol=1e-12) != statistic.needs_origin


def test_ties():
    gaps = np.array([[0.0, 0.5, 0.5]])
    assert STATISTICS["log"](gaps) == np.inf
    assert_allclose(STATISTICS["entropy"](gaps), 3 * np.log(1.5))
    assert extreme(None, 2)(gaps) == 0


def test_overlapping_spacings_keep_tiny_gaps():
    gaps = np.array([[0.5, 1e-20, 1e-20, 0.5]])
    assert_allclose(STATISTICS["log"](gaps, 2), -np.log(4e-20 * 2))


def test_a_spacing_on_a_cutoff_counts_however_it_rounded():
    gaps = np.array([[0.125 + noise, 0.25, 0.25, 0.375 - noise] for noise in (-2e-16, 0, 2e-16)])
    assert_array_equal(extreme(0.5, 1.5)(gaps), 2)


def test_equal_parameters_make_equal_statistics():
    assert len({extreme(0, 3), extreme(None, 3.0), extreme(0, 4)}) == 2
    assert len({power(3), power(3.0), generalized_gini(3)}) == 2
    assert linear([1, 2]) == linear(np.array([1.0, 2.0])) != linear([2, 1])
    assert symmetric(np.cos) == symmetric(np.cos) != symmetric(np.sin)
    assert generalized_gini(1) == STATISTICS["gini"]
    assert hash(symmetric(np.polynomial.Polynomial([0, 0, 1]))) is not None


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: extreme(2, 1), "lower < upper"),
        (lambda: extreme(None, None), "positive lower"),
        (lambda: extreme("1", 2), "number"),
        (lambda: central(0), "positive"),
        (lambda: power(1), "entropy"),
        (lambda: generalized_gini(0), "positive"),
        (lambda: linear([1, 2]), "one each"),
        (lambda: linear(lambda u: u * np.inf), "finite"),
        (lambda: symmetric(2), "function"),
        (lambda: symmetric(np.sum), "summing"),
        (lambda: symmetric(lambda x: max(x, 1)), "NumPy"),
        (lambda: symmetric(lambda x: np.log(x - 1)), "NaN"),
    ],
)
def test_bad_definitions(make, message):
    with pytest.raises(InputError, match=message):
        make()(np.array([[0.2, 0.3, 0.5]]))


def test_efficacies_with_closed_forms():
    assert_allclose(efficacy("greenwood"), 1)
    assert_allclose(efficacy("gini"), 9 / 16)
    assert_allclose(efficacy("log"), (0.25 / (np.pi**2 / 6 - 1)) ** 2)
    assert_allclose(efficacy("rao"), (0.25 / (2 * np.e - 5)) ** 2)
    assert_allclose(relative_efficiency("greenwood", "gini"), 16 / 9)
    with pytest.raises(InputError, match="symmetric sum"):
        efficacy("max")
