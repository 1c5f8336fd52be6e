"""What every comparison of groups must do."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import circstats as cs

SYMMETRIC = {
    name: getattr(cs, f"{name}_test")
    for name in (
        "runs", "coverage", "watson_u2", "kuiper_two_sample", "wheeler_watson", "watson_williams",
        "manova", "concentration", "wallraff",
    )
}  # fmt: skip
TESTS = SYMMETRIC | {
    "dixon": cs.dixon_test,
    "overlapping": partial(cs.dixon_test, m=3),
    "disjoint": partial(cs.dixon_test, m=3, overlap=False),
    "absolute": partial(cs.frequency_test, statistic="absolute"),
    "moore": cs.moore_test,
}
each_test = pytest.mark.parametrize("name", TESTS)


def draw(rng, shape, mean=0.0, kappa=1.5, step=10):
    values = np.degrees(rng.vonmises(mean, kappa, shape))
    return step * np.round(values / step) if step else values


def run(name, x, y, **options):
    return TESTS[name](cs.Angles(x, "deg"), cs.Angles(y, "deg"), **options)


@each_test
@settings(max_examples=6)
@given(
    st.integers(0, 2**32), st.sampled_from([0, 10, 30]), st.sampled_from([5, 20]), st.floats(0, 360)
)
def test_invariance(name, seed, step, n, turn):
    rng = np.random.default_rng(seed)
    x, y = draw(rng, n, step=step), draw(rng, n + 2 * (name != "moore"), 0.5, step=step)

    def answer(x, y):
        result = run(name, x, y, n_resamples=199)
        return result.statistic, result.pvalue

    expected = answer(x, y)
    assert 0 < expected[1] <= 1
    order = rng.permutation(len(y))
    changed = [(x[order[order < n]], y[order]), (x + turn, y + turn), (turn - x, turn - y)]
    for samples in changed + [(y, x)] * (name in SYMMETRIC or name == "moore"):
        assert answer(*samples) == pytest.approx(expected, rel=1e-7, abs=1e-9)


@each_test
def test_a_batch_gives_what_its_rows_give(name):
    rng = np.random.default_rng(1)
    x, y = draw(rng, (5, 12), step=0), draw(rng, (5, 12), 1, step=0)
    x[0], y[0], x[1, 3], y[4] = x[0].round(-1), y[0].round(-1), np.nan, np.nan
    batch = run(name, x, y, axis=1, n_resamples=199)
    rows = [run(name, x[i], y[i], n_resamples=199) for i in range(4)]
    np.testing.assert_allclose(batch.statistic, [row.statistic for row in rows] + [np.nan])
    np.testing.assert_allclose(batch.pvalue, [row.pvalue for row in rows] + [np.nan])


@each_test
@pytest.mark.parametrize("n", [4, 30, 300])
def test_equal_observations_show_no_difference(name, n):
    result = run(name, np.full(n, 40.0), np.full(n, 40.0))
    assert result.pvalue == 1
    assert np.isfinite(result.statistic)


@each_test
def test_level_on_rounded_samples(name):
    rng, rows = np.random.default_rng(2), 200
    x, y = draw(rng, (rows, 25), kappa=4), draw(rng, (rows, 25 if name == "moore" else 15), kappa=4)
    pvalues = run(name, x, y, axis=1, n_resamples=199).pvalue
    levels = np.array([0.05, 0.25, 0.5])
    # All rows share one seed, so the error of the resamples does not average out over them.
    errors = np.sqrt(levels * (1 - levels) * (1 / rows + 1 / 199))
    found = np.mean(pvalues[:, np.newaxis] <= levels, axis=0)
    assert (abs(found - levels) < 3 * errors).all()


@each_test
def test_large_rounded_samples_that_differ(name):
    rng = np.random.default_rng(3)
    result = run(name, draw(rng, 3000), draw(rng, 3000, 0.8, kappa=2.5))
    assert result.pvalue <= 0.002
    assert np.isfinite(result.log_pvalue)


def test_wallraff_holds_its_level_where_the_grid_is_coarse():
    x, y = draw(np.random.default_rng(4), (2, 300, 30), kappa=30)
    result = run("wallraff", x, y, axis=1, n_resamples=399)
    assert (
        np.mean(result.pvalue <= 0.05) < 0.06 < np.mean(result.details["asymptotic_pvalue"] <= 0.05)
    )
