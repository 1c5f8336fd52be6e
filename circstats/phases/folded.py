"""Z², H and the spacings tests on one set of phases, allowing for exposure and rounding."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..classical.harmonics import H_HARMONICS
from ..classical.pulses import h_test, z2_test
from ..core.angles import Angles
from ..core.arrays import Floats
from ..core.result import Result
from ..spacings.one_sample import run_tests
from .arrivals import Arrivals
from .exposure import NEGLIGIBLE, Coverage
from .folding import Spin
from .following import Track
from .precise import Pair

HARMONIC_TESTS = ("h", "z2")


@dataclass(frozen=True)
class Folded:
    """Phases and their tests. `coverage` is the exposure over phase, where that is uneven."""

    phases: Floats
    weights: Floats | None
    tests: dict[str, Result]
    notes: Sequence[str] = ()
    coverage: Coverage | None = None


def phase_tests(
    phases: Floats, weights: Floats | None, names: Sequence[str], harmonics: int
) -> dict[str, Result]:
    """The named tests of uniformity. The spacings tests take no weights."""
    angles = Angles(phases, "turn")
    results = run_tests([name for name in names if name not in HARMONIC_TESTS], angles)
    if "h" in names:
        results["h"] = h_test(angles, weights=weights)
    if "z2" in names:
        results["z2"] = z2_test(angles, harmonics=harmonics, weights=weights)
    return {name: results[name] for name in names}


def fold_and_test(events: Arrivals, spin: Spin, names: Sequence[str], harmonics: int) -> Folded:
    """Fold events and test their phases against those of unpulsed events in the same windows."""
    spin = replace(spin, epoch=spin.epoch.minus(Pair(events.origin)))
    phases = spin.phases(Pair(events.times, events.remainders))
    tests = phase_tests(phases, events.weights, names, harmonics)
    return corrected(Folded(phases, events.weights, tests), events, spin, harmonics)


def corrected(textbook: Folded, events: Arrivals, spin: Spin | Track, harmonics: int) -> Folded:
    """The same tests, with p-values that allow for the windows and the frames of the events.

    Passed through the law that the exposure gives them, unpulsed phases are exactly uniform, so
    every test keeps its own null law, at any n.
    """
    tests, names = dict(textbook.tests), list(textbook.tests)
    if events.tied:  # the events' own notes explain the ties better
        tests = {name: replace(result, notes=()) for name, result in tests.items()}
    steady, coverage = events.unrounded, None
    if steady.exposure:
        coverage = steady.exposure.folded(*spin.cycles(Pair(steady.exposure.edges)))
        if steady.n * coverage.unevenness < NEGLIGIBLE:
            coverage = None
    frequency = abs(spin.frequency)
    highest = {"z2": harmonics, "h": H_HARMONICS}
    rounded = [
        name
        for name in names
        if (
            events.aliased(highest[name] * frequency)
            if name in highest
            else events.coarse(frequency)
        )
    ]
    affected = names if coverage or steady.n < events.n else rounded
    # Equal times share a phase at every frequency, so their spacing of zero is no sign of a pulse.
    repeated = [name for name in names if steady.tied and name not in HARMONIC_TESTS]
    if affected or repeated:
        levelled = spin.phases(Pair(steady.times, steady.remainders))
        levelled = coverage.cdf(levelled) if coverage else levelled
        others = [name for name in affected if name not in repeated]
        results = phase_tests(levelled, steady.weights, others, harmonics)
        if repeated:
            distinct = levelled[np.unique(steady.times, return_index=True)[1]]
            results |= phase_tests(distinct, None, repeated, harmonics)
        for name, result in results.items():
            details = {**result.details, "corrected": result.statistic}
            if "degrees" in details:
                details["degrees"] = tests[name].details["degrees"]
            tests[name] = replace(result, statistic=tests[name].statistic, details=details)
    notes = events.notes(
        uneven=coverage is not None, rounded=bool(rounded) and events.shows(H_HARMONICS * frequency)
    )
    return replace(textbook, tests=tests, notes=notes, coverage=coverage)
