import numpy as np
import pytest
from scipy import stats

import circstats as cs
from circstats import Angles

LAW = stats.vonmises(2, loc=2.5)


def assert_uniform(pvalues):
    assert stats.kstest(pvalues, "uniform").pvalue > 0.005


def test_a_fit_is_a_test_of_the_transformed_sample():
    sample = LAW.rvs(30, random_state=0)
    expected = cs.gini_test(Angles(LAW.cdf(sample), "turn")).pvalue
    in_degrees = Angles(np.degrees(sample), "deg")
    for data, cdf in [
        (sample, LAW),
        (sample, LAW.cdf),
        (in_degrees, LAW),
        (in_degrees, lambda degrees: LAW.cdf(np.radians(degrees))),
    ]:
        result = cs.gini_test(data, cdf=cdf)
        assert result.pvalue == pytest.approx(expected)
        assert "fixed in advance" in result.notes[-1]


def test_phases_may_have_a_distribution_on_the_unit_interval():
    phases = stats.beta(2, 5).rvs(30, random_state=1)
    result = cs.rao_test(Angles(phases, "turn"), cdf=stats.beta(2, 5))
    assert result.pvalue == pytest.approx(
        cs.rao_test(Angles(stats.beta.cdf(phases, 2, 5), "turn")).pvalue
    )


@pytest.mark.parametrize(("n", "options"), [(40, {}), (300, {}), (40, {"m": 4, "overlap": False})])
def test_rounded_data_from_the_distribution_fits_it(n, options):
    degrees = np.round(np.degrees(LAW.rvs((400, n), random_state=2)), -1) + 3
    shifted = stats.vonmises(2, loc=2.5 + np.radians(3))
    assert_uniform(cs.rao_test(Angles(degrees, "deg"), cdf=shifted, axis=1, **options).pvalue)


def test_rounded_data_from_another_distribution_does_not():
    degrees = np.round(np.degrees(stats.vonmises(0.5).rvs(300, random_state=3)), -1)
    assert cs.greenwood_test(Angles(degrees, "deg"), cdf=LAW).pvalue < 0.001


def test_on_a_line_there_is_one_more_spacing():
    result = cs.greenwood_test([0.2, 0.7], line=True)
    assert result.statistic == pytest.approx(0.2**2 + 0.5**2 + 0.3**2)
    law = cs.spacings.null_distribution("greenwood", 3)
    assert result.pvalue == pytest.approx(law.sf(result.statistic))


def test_a_normal_sample_on_a_line():
    batch = np.random.default_rng(4).normal(100, 15, (1000, 12))
    assert_uniform(cs.gini_test(batch, cdf=stats.norm(100, 15), line=True, axis=1).pvalue)


def test_a_rounded_sample_on_a_line():
    batch = np.random.default_rng(5).normal(0, 1, (150, 40)).round(1)
    result = cs.rao_test(batch, cdf=stats.norm(), line=True, axis=1, n_resamples=499)
    assert_uniform(result.pvalue)
    assert "steps of 0.1" in result.notes[0]


def test_the_bootstrap_allows_for_fitted_parameters():
    rng = np.random.default_rng(6)
    naive, corrected = [], []
    for seed in range(100):
        sample = rng.normal(size=3)
        options = {"cdf": stats.norm(*stats.norm.fit(sample)), "line": True}
        naive.append(cs.greenwood_test(sample, **options).pvalue)
        corrected.append(
            cs.greenwood_test(
                sample, fitted=True, method="montecarlo", n_resamples=19, rng=seed, **options
            ).pvalue
        )
    assert stats.kstest(naive, "uniform").pvalue < 0.005
    assert_uniform(np.array(corrected) - rng.uniform(0, 1 / 20, 100))


def test_a_fitted_model_of_rounded_angles():
    rng = np.random.default_rng(7)
    one_mode = Angles(np.round(np.degrees(rng.vonmises(1, 2, 200)), -1), "deg")
    two_modes = Angles(np.round(np.degrees(rng.vonmises([0, 2] * 100, 12)), -1), "deg")
    good, bad = (
        cs.rao_test(x, cdf=cs.fit_von_mises(x), fitted=True, n_resamples=99)
        for x in (one_mode, two_modes)
    )
    assert good.pvalue > 0.05
    assert (bad.pvalue, bad.method, bad.bound) == (0.01, "bootstrap", True)
