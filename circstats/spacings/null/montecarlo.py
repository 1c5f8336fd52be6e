"""The law of any statistic, by simulation."""

import numpy as np

from ...core.resampling import Simulation
from ..statistics import Statistic
from .discrete import Simulated
from .law import Array


def simulate(statistic: Statistic, n: int, m: int, overlap: bool, plan: Simulation) -> Simulated:
    """Draw uniform spacings as exponentials over their total, which needs no sort."""

    def sampler(rng: np.random.Generator, rows: int) -> Array:
        gaps = rng.standard_exponential((rows, n))
        gaps /= gaps.sum(axis=1, keepdims=True)
        return statistic(gaps, m, overlap)

    return Simulated(plan.draw(sampler, n))
