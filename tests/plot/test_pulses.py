import numpy as np
import pandas as pd
import pytest
from astropy.time import Time

import circstats as cs
from tests.plot.looking import bare, legend, part


def pulsed(n, width=0.03):
    rng = np.random.default_rng(1)
    pulses = rng.integers(1000, size=n // 4) + rng.normal(0.32, width, n // 4)
    return np.concatenate([pulses, rng.uniform(0, 1000, n - n // 4)])


def test_a_profile_shows_weights_and_their_errors_over_two_cycles():
    phases = cs.Angles([0.1, 0.2, 0.6, np.nan, 0.9], "turn")
    ax = cs.plot.profile(phases, weights=[3, 4, 1, 1, np.nan], bins=4, ax=bare())
    heights, edges, _ = part(ax, "profile").get_data()
    assert heights.tolist() == [7, 0, 1, 0] * 2
    assert (edges[0], edges[-1]) == ax.get_xlim() == (0, 2)
    assert part(ax, "errors").get_segments()[0].tolist() == [[0.125, 2], [0.125, 12]]


def test_the_level_of_a_profile_follows_the_exposure():
    phases = cs.Angles([0.1, 0.2, 0.3, 0.15], "turn")
    ax = cs.plot.profile(phases, bins=4, cdf=lambda turns: np.minimum(2 * turns, 1), ax=bare())
    assert part(ax, "level").get_data().values.tolist() == [2, 2, 0, 0] * 2


def test_events_at_the_wrap_share_a_bin():
    ax = cs.plot.profile(cs.fold([0.3, 1.3, 2.3, 3.3], 1, epoch=0.3), ax=bare())
    assert part(ax, "profile").get_data().values[0] == 4


def test_rounded_phases_do_not_beat_against_the_bins():
    ax = cs.plot.profile(cs.Angles(np.arange(5000) / 100, "turn"), ax=bare())
    assert np.ptp(part(ax, "profile").get_data().values) == 0


def test_a_sharp_pulse_gets_more_bins():
    broad, sharp = (cs.plot.profile(cs.fold(pulsed(4000, w), 1), ax=bare()) for w in (0.2, 0.005))
    assert len(part(sharp, "profile").get_data().values) > 2 * len(
        part(broad, "profile").get_data().values
    )


def test_a_pulse_is_an_upright_stripe_and_a_gap_is_blank():
    times = pulsed(8000)
    times = times[(times < 400) | (times > 600)]
    ax = cs.plot.phaseogram(cs.fold(times, 1), times, bins=10, time_bins=8, ax=bare())
    cells = ax.images[0].get_array()
    assert cells.shape == (8, 20)
    assert (cells.argmax(axis=1) == 3).all()
    ax = cs.plot.phaseogram(cs.fold(times, 1), times, time_bins=20, ax=bare())
    assert ax.images[0].get_array().mask.all(axis=1)[[7, 9, 10, 12]].tolist() == [0, 1, 1, 0]


@pytest.mark.parametrize(
    ("times", "label"),
    [
        (Time([59000.0, 59900.0], format="mjd"), "MJD"),
        (pd.Series(pd.to_datetime(["2024-01-01", "2024-03-01"], utc=True)), "Time"),
        ([3e8 + 0.5, 3e8 + 10], "Time since 300000000"),
    ],
)
def test_a_few_events_are_dots_at_times_of_any_kind(times, label):
    ax = cs.plot.phaseogram(cs.Angles([0.25, 0.5], "turn"), times, ax=bare())
    assert part(ax, "events").get_offsets()[:, 0].tolist() == [0.25, 0.5, 1.25, 1.5]
    assert ax.get_ylabel() == label


@pytest.fixture(scope="module")
def scan():
    return cs.scan(pulsed(600), np.linspace(0.7, 2.4, 100_000))


def test_a_long_periodogram_is_light_and_keeps_its_peak(scan):
    ax = cs.plot.periodogram(scan, ax=bare())
    frequency, values = part(ax, "periodogram").get_data()
    assert len(values) <= 3000
    assert values.max() == scan["statistic"].max()
    assert frequency[values.argmax()] == pytest.approx(1, abs=0.001)
    assert part(ax, "threshold").get_ydata()[0] == scan.threshold
    best = next(line for line in ax.lines if line.get_gid() == "candidates")
    assert best.get_xdata() == pytest.approx([1], abs=1e-4)


def test_a_part_of_a_scan_marks_only_its_own_candidates(scan):
    ax = cs.plot.periodogram(scan.sel(frequency=slice(1.9, 2.1)), ax=bare())
    assert sorted(legend(ax)) == ["Global p = 0.01", "Harmonic or alias"]
    assert ax.get_xlim() == pytest.approx((1.9, 2.1), abs=0.01)


def test_bare_numbers_that_look_like_phases_warn():
    with pytest.warns(cs.CircstatsWarning, match="radians"):
        cs.plot.profile([0.1, 0.5, 0.9], ax=bare())


def test_bad_input_is_named():
    phases = cs.Angles([0.25, 0.5], "turn")
    with pytest.raises(cs.InputError, match="2 phases but 1 weights"):
        cs.plot.profile(phases, weights=[1], ax=bare())
    with pytest.raises(cs.InputError, match="2 phases but 3 times"):
        cs.plot.phaseogram(phases, [1, 2, 3], ax=bare())
    with pytest.raises(cs.InputError, match=r"cs\.scan"):
        cs.plot.periodogram(phases, ax=bare())
