"""Sums of amplitude × exp(2πi k f t) over points t, for many frequencies f and harmonics k."""

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Floats
from ..core.blocks import BLOCK_SIZE
from .precise import Pair

Complexes = NDArray[np.complex128]

ACCURACY = 1e-10  # asked of the non-uniform FFT, relative to the amplitudes' root sum of squares

_PLAIN_TURNS = 2.0**22  # up to here a plain product keeps a phase to 1e-9 turn
_WIDEST = 2**21  # cells in the inner grid of one transform to uneven frequencies


def turns(times: Floats, frequencies: Floats | float, f1: float = 0.0) -> Floats:
    """The phases f t + f1 t²/2 in [-½, ½], with a row for each frequency."""
    rates = np.asarray(frequencies)[..., np.newaxis]
    if np.abs(rates).max() * max(times.max(), -times.min()) < _PLAIN_TURNS:
        phases = rates * times
    else:
        phases = Pair(rates).times(Pair(times)).whole_and_fraction()[1]
    if f1:
        phases += f1 / 2 * times**2
    phases -= np.rint(phases)
    return phases


def harmonic_sums(
    times: Floats,
    amplitudes: Floats | None,
    frequencies: Floats,
    f1: float,
    harmonics: int,
    *,
    rough: bool = False,
) -> Complexes:
    """The sums at ascending frequencies, a row a harmonic. `rough` allows errors of 1e-7."""
    amplitudes = np.ones(len(times)) if amplitudes is None else amplitudes
    count, span = len(frequencies), np.ptp(times)
    if count <= 8 or len(times) <= 16:
        return _direct(times, amplitudes, frequencies, f1, harmonics, rough)
    step = (frequencies[-1] - frequencies[0]) / (count - 1)
    centre = frequencies[count // 2]
    offsets = frequencies - centre
    misfit = np.abs(offsets - step * np.arange(-(count // 2), (count + 1) // 2)).max()
    even = misfit <= max(2 * np.spacing(abs(frequencies[-1])), ACCURACY / (harmonics * span))
    cells = 0 if even else 2 * harmonics * span * step * count
    if 10 * cells > count * len(times):
        return _direct(times, amplitudes, frequencies, f1, harmonics, rough)
    if cells > _WIDEST:
        halves = np.array_split(frequencies, 2)
        return np.hstack([harmonic_sums(times, amplitudes, half, f1, harmonics) for half in halves])

    import finufft

    # Both transforms are those of Barnett, Magland and af Klinteberg (2019).
    options = {"eps": ACCURACY, "isign": 1, "nthreads": 1}
    rotation, shifted = _cis(turns(times, centre, f1)), amplitudes
    sums = np.empty((harmonics, count), dtype=complex)
    for k, row in enumerate(sums, start=1):
        shifted = shifted * rotation
        if even:
            finufft.nufft1d1(2 * np.pi * turns(times, k * step), shifted, out=row, **options)
        else:
            finufft.nufft1d3(times, shifted, 2 * np.pi * k * offsets, out=row, **options)
    return sums


def _direct(
    times: Floats, amplitudes: Floats, frequencies: Floats, f1: float, harmonics: int, rough: bool
) -> Complexes:
    sums = np.zeros((harmonics, len(frequencies)), dtype=complex)
    width = min(len(times), BLOCK_SIZE // 8)
    height = BLOCK_SIZE // 8 // width
    for top in range(0, len(frequencies), height):
        for left in range(0, len(times), width):
            rows, columns = slice(top, top + height), slice(left, left + width)
            rotation = _cis(turns(times[columns], frequencies[rows], f1), rough)
            terms = rotation * amplitudes[columns]
            for k in range(harmonics):
                if k:
                    terms *= rotation
                sums[k, rows] += terms.sum(axis=1)
    return sums


def _cis(phases: Floats, rough: bool = False) -> Complexes:
    angles = (2 * np.pi * phases).astype(np.float32 if rough else float, copy=False)
    values = np.empty(phases.shape, dtype=complex)
    values.real, values.imag = np.cos(angles), np.sin(angles)
    return values
