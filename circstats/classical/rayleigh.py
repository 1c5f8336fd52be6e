"""Tests for one preferred direction: Rayleigh's, and the V test where the direction is foretold."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Floats
from ..core.resampling import Rng
from ..core.result import Outcome, Result
from ..core.samples import Axis, prepare
from .null import walk
from .procedure import Procedure, Statistic


@dataclass(frozen=True)
class Rayleigh(Statistic):
    """n times the squared length of the mean resultant."""

    name = "rayleigh"

    def __call__(self, ordered: Floats, counts: Floats | None = None) -> Floats:
        """The statistic of each row."""
        return np.abs(np.exp(2j * np.pi * ordered).sum(axis=1)) ** 2 / ordered.shape[1]

    def law(self, values: Floats, n: int) -> Outcome:
        """The law of the length of a random walk."""
        method = "exact" if n <= walk.LONGEST_EXACT else "saddlepoint"
        return Outcome(values, walk.length_log_tail(np.sqrt(values / n), n), method)

    def ignores(self, cells: int, n: int) -> bool:
        """Any grid."""
        return True


def rayleigh_test(
    data: Any,
    *,
    resolution: float | None = None,
    method: str = "auto",
    rng: Rng = None,
    n_resamples: int | None = None,
    axis: Axis = 0,
    nan_policy: str = "omit",
) -> Result:
    """Rayleigh's test for one preferred direction."""
    samples = prepare(data, axis=axis, nan_policy=nan_policy, minimum=2, resolution=resolution)
    return samples.test("rayleigh", Procedure.plan(Rayleigh(), method, rng, n_resamples))
