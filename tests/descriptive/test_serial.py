from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import circstats as cs
from circstats.descriptive import thin_indices
from circstats.descriptive.thinning import format_interval

VOIDS = "Serial correlation voids the p-values"


def drift(shape, sigma=0.5, seed=0):
    """A random walk: its margin is uniform, and its lag-1 correlation is exp(−σ²/2)."""
    return np.random.default_rng(seed).normal(0, sigma, shape).cumsum(axis=0) % (2 * np.pi)


def hours(n):
    return pd.date_range("2025-01-01", periods=n, freq="h", tz="Europe/Paris")


def test_a_random_walk_has_its_known_figures():
    result, rho = cs.serial_correlation(drift(50_000)), np.exp(-0.125)
    assert result.statistic == pytest.approx(rho, abs=0.005)
    assert result.details["effective_n"] == pytest.approx(50_000 * (1 - rho) / (1 + rho), rel=0.15)
    assert result.details["thin_rows"] == pytest.approx(np.log(0.05) / np.log(rho), rel=0.25)
    assert result.notes[0].startswith(VOIDS)


def test_persistence_shows_whatever_the_margin():
    rng = np.random.default_rng(0)
    noise = rng.normal(0, 0.2, 300)
    slow = signal.lfilter([1], [1, -0.7], noise)
    two_regimes = np.pi * (rng.random(300) < 0.1).cumsum() % (2 * np.pi) + noise
    flipping_axis = slow + np.pi * rng.integers(2, size=300)
    for radians in (slow, two_regimes, flipping_axis, np.round(slow / 0.785) * 0.785):
        assert cs.serial_correlation(radians).details["voids"]


@pytest.mark.parametrize("n", [5, 12, 51, 300])
def test_independent_data_rarely_raise_the_alarm(n):
    rng = np.random.default_rng(n)
    shape = (n, 700)
    rounded = np.round(rng.vonmises(0, 8, shape) / 0.785) * 0.785
    for radians in (rng.uniform(0, 6.28, shape), rounded, (rng.random(shape) < 0.05) * 1.0):
        result = cs.serial_correlation(radians)
        assert result.details["voids"].mean() < 0.015
        assert (result.pvalue <= 0.05).mean() < 0.085
        assert not result.notes[0].startswith(VOIDS)


def test_one_persistent_series_in_a_batch_is_reported():
    batch = np.random.default_rng(0).uniform(0, 6.28, (300, 20))
    batch[:, 3] = drift(300)
    result = cs.serial_correlation(batch)
    assert result.details["voids"][3]
    assert result.notes[0].startswith(VOIDS)


def test_a_real_but_slight_correlation_does_not_void():
    result = cs.serial_correlation(drift(100_000, sigma=2.6))
    assert result.pvalue < 1e-6
    assert "too slight" in result.notes[0]


def test_the_suggested_thinning_restores_the_level():
    walks = drift((2000, 400), seed=1)
    assert (cs.rayleigh_test(walks).pvalue < 0.05).mean() > 0.6
    lags = cs.serial_correlation(walks).details["thin_rows"]
    thinned = np.where(np.arange(2000)[:, None] % lags == 0, walks, np.nan)
    assert (cs.rayleigh_test(thinned).pvalue < 0.05).mean() < 0.1


def test_times_give_the_order_and_the_interval():
    radians, time = drift(2000), hours(2000)
    radians[::7] = radians[500:700] = np.nan
    result = cs.serial_correlation(radians, time)
    shuffle = np.random.default_rng(0).permutation(2000)
    for other in (
        cs.serial_correlation(radians[shuffle], time[shuffle]),
        cs.serial_correlation(pd.Series(radians, time)[::-1]),
        cs.serial_correlation(radians, time - time[0]),
        cs.serial_correlation(radians, time.tz_convert("UTC").astype(str).tolist()),
    ):
        assert other.to_dict() == result.to_dict()
    every = format_interval(result.details["thin_interval"])
    assert f"one row every {every}" in result.notes[0]
    kept = thin_indices(radians, every, time=time)
    assert not cs.serial_correlation(radians[kept], time[kept]).details["voids"]
    days = cs.serial_correlation(radians, np.arange(2000) / 24).details["thin_interval"]
    assert days * 86400 == pytest.approx(result.details["thin_interval"], abs=3601)


def test_a_sorted_table_is_pointed_out():
    assert "sorted by angle" in cs.serial_correlation(np.sort(drift(50))).notes[1]


def test_thinning_counts_usable_rows_from_the_earliest():
    radians, time = np.array([1, 1, np.nan, 1, 1, 1, 1]), hours(7)[::-1]
    assert thin_indices(radians, "3", time=time).tolist() == [3, 6]
    for every in ("2h", "2H", "120 min", timedelta(hours=2), np.timedelta64(2, "h")):
        assert thin_indices(radians, every, time=time).tolist() == [1, 4, 6]
    assert thin_indices(radians, "1d", time=time).tolist() == [6]
    assert thin_indices(radians, 0.2, time=np.arange(7) / 10).tolist() == [0, 3, 5]


@pytest.mark.parametrize("every", [0, -2, "0", "2.5", 2.5, "soon", "-3h", "", None])
def test_bad_thinning(every):
    with pytest.raises(cs.InputError, match="Cannot thin"):
        thin_indices([1, 2], every, time=hours(2))


def test_an_interval_needs_times():
    with pytest.raises(cs.InputError, match="needs a date and time"):
        thin_indices([1, 2], "6h")
