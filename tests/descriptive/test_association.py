from itertools import permutations

import numpy as np
import pytest

import circstats as cs

BOTH = [cs.correlation, cs.linear_correlation]


def fisher_lee(x, y):
    a, b = (np.sin(np.subtract.outer(each, each)) for each in (x, y))
    return (a * b).sum() / np.sqrt((a**2).sum() * (b**2).sum())


def test_the_exact_pvalue_counts_pairings_of_the_double_sum():
    x, y = np.array([0.1, 0.1, 1.2, 3, 4.4, 5]), np.array([1, 0.5, 2.5, 2.5, 6, 0.2])
    null = np.array([fisher_lee(x, np.array(other)) for other in permutations(y)])
    result = cs.correlation(x, y)
    assert result.statistic == pytest.approx(null[0])
    assert result.pvalue == pytest.approx((np.abs(null) > abs(null[0]) - 1e-12).mean())
    assert result.method == "exact"


def test_a_uniform_margin_does_no_harm():
    x = np.arange(24) * np.pi / 12
    assert cs.correlation(x, x + 1).statistic == pytest.approx(1)
    assert cs.correlation(x, 2 - x).statistic == pytest.approx(-1)
    assert cs.linear_correlation(x, 5 + np.cos(x - 1)).statistic == pytest.approx(1)


@pytest.mark.parametrize("function", BOTH)
@pytest.mark.parametrize(
    ("n", "kappas", "step", "method"),
    [
        (6, (0, 2), 0, "auto"),
        (12, (0, 0), 0, "auto"),
        (20, (3, 3), np.pi / 4, "auto"),
        (150, (0, 0), 0, "asymptotic"),
        (150, (0.2, 0.2), 0, "asymptotic"),
        (150, (0, 4), np.pi / 4, "asymptotic"),
        (150, (1e5, 1e5), 0, "asymptotic"),
    ],
)
def test_level(function, n, kappas, step, method):
    rng = np.random.default_rng(n)
    x, y = (rng.vonmises(1, kappa, (n, 2000)) for kappa in kappas)
    if step:
        x, y = np.round(x / step) * step, np.round(y / step) * step
    rejected = function(x, y, method=method, n_resamples=199).pvalue <= 0.05
    assert 0.03 < rejected.mean() < 0.065


@pytest.mark.parametrize("function", BOTH)
def test_rotation_row_order_and_missing_pairs_change_nothing(function):
    rng = np.random.default_rng(1)
    x, y, order = rng.vonmises(0, 1, 30), rng.vonmises(0, 1, 30), rng.permutation(30)
    result = function(x, y)
    other = function([*x[order] + 2, np.nan, 1], [*y[order], 1, np.nan])
    assert (other.statistic, other.pvalue, other.n) == pytest.approx(
        (result.statistic, result.pvalue, 30)
    )


@pytest.mark.parametrize("function", BOTH)
def test_overwhelming_evidence_keeps_a_finite_logarithm(function):
    x = np.random.default_rng(0).vonmises(0, 1, 100_000)
    result = function(x, x)
    assert result.method == "asymptotic"
    assert -np.inf < result.log_pvalue < -1000


@pytest.mark.parametrize("function", BOTH)
def test_a_constant_has_no_correlation(function):
    for x, y in ([[1, 2, 3, 4, 5], [0.1] * 5], [[0.1] * 5, [1, 2, 3, 4, 5]]):
        result = function(x, y)
        assert np.isnan([result.statistic, result.pvalue]).all()
        assert "does not vary" in result.notes[0]
    with pytest.raises(cs.InputError, match="Too few"):
        function([1, 2], [1, 2])
