"""The one-sample spacings tests against the sort that they need, and against pycircstat2."""

import numpy as np
from pycircstat2.hypothesis import rao_spacing_test
from timing import best_time, peak_memory, ratio, show

import circstats as cs

rng = np.random.default_rng(0)
TESTS = {
    cs.rao_test: 2,
    cs.greenwood_test: 3,
    cs.gini_test: 3,
    cs.extreme_test: 3,
    cs.log_spacings_test: None,
    cs.max_gap_test: None,
}


def against_sort(test, data):
    return ratio(lambda: test(data, axis=-1).pvalue, lambda: np.sort(data), 15)


batch = rng.uniform(0, 2 * np.pi, (200_000, 50))
for test, target in TESTS.items():
    cost = against_sort(test, batch)
    show(f"{test.__name__}, 200,000 samples of 50 / np.sort", cost, at_most=target)
memory = peak_memory(lambda: cs.rao_test(batch, axis=1))
show("rao_test, 200,000 samples of 50: working memory / input", memory / (batch.nbytes / 1e6))

large = rng.uniform(0, 2 * np.pi, 10_000_000)
show("rao_test, one sample of 1e7 / np.sort", against_sort(cs.rao_test, large), at_most=2.5)

small = batch[0]
ours = best_time(lambda: cs.rao_test(small).pvalue, 200)
show("rao_test, n = 50", 1000 * ours, "ms")
peer = best_time(lambda: rao_spacing_test(small), 3)
show("pycircstat2's rao_spacing_test, n = 50 / rao_test", peer / ours, at_least=100)

# Each test gets a size of its own, so that nothing it needs is cached yet.
for extra, test in enumerate(TESTS):
    year = cs.Angles(np.degrees(rng.vonmises(0, 1, 8760 + extra)).round(), "deg")
    seconds = best_time(lambda test=test, year=year: test(year), 1)
    show(f"{test.__name__}, a year of hours in whole degrees", seconds, "s", at_most=0.5)
