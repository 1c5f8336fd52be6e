"""Which algorithm gives which law."""

from functools import lru_cache
from typing import Any

from ...core.resampling import Rng, Simulation
from ..statistics import LOWER, UPPER, Statistic, as_statistic, extreme
from .law import Law
from .montecarlo import simulate


def null_distribution(
    name: str | Statistic,
    n: Any,
    *,
    m: int = 1,
    overlap: bool = True,
    method: str = "auto",
    rng: Rng = None,
    n_resamples: int | None = None,
    lower: float | None = LOWER,
    upper: float | None = UPPER,
) -> Law:
    """The law of a spacings statistic under uniformity."""
    if isinstance(n, tuple | list):
        from .frequencies import frequency_law

        return frequency_law(
            name, n, m=m, overlap=overlap, method=method, rng=rng, n_resamples=n_resamples
        )
    statistic = extreme(lower, upper) if name == "extreme" else as_statistic(name)
    return _law(statistic, int(n), m, overlap, Simulation.plan(method, rng, n_resamples))


_law = lru_cache(maxsize=256)(simulate)
