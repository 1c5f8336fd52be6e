"""How a classical statistic becomes a test: from its law, or by simulation where rounding matters."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import ClassVar, TypedDict

import numpy as np

from ..core.arrays import Floats
from ..core.blocks import Block
from ..core.errors import check_choice
from ..core.grids import Grid, by_grid
from ..core.resampling import Rng, Simulation, exceedances, simulated_outcome
from ..core.result import Outcome
from ..core.samples import Axis

_FINEST_STEP = 1 / 400  # turns; without ties, no statistic here notices a finer one
_MOST_CELLS = 4000  # on a finer grid, spread ties follow the continuous law


class Options(TypedDict, total=False):
    """The options of `rayleigh_test`, which the other classical tests share."""

    resolution: float | None
    method: str
    rng: Rng
    n_resamples: int | None
    axis: Axis
    nan_policy: str


@dataclass(frozen=True)
class Statistic(ABC):
    """A statistic that is large when angles are far from uniform, and its law when they are not."""

    name: ClassVar[str]

    @abstractmethod
    def __call__(self, ordered: Floats, counts: Floats | None = None) -> Floats:
        """The statistic of each row of sorted turns, or of each row of `counts` on one such row."""

    @abstractmethod
    def law(self, values: Floats, n: int) -> Outcome:
        """The p-values of these statistics, for continuous data."""

    def ignores(self, cells: int, n: int) -> bool:
        """Whether `law` still holds when n angles are rounded to this many cells."""
        return cells >= max(72, 10 * n)

    def on_grid(self, cells: int) -> "Statistic":
        """The statistic without what such a grid cannot show."""
        return self


@dataclass(frozen=True)
class Procedure:
    """The kernel of a test. Without a `simulation`, it uses the statistic's law where it can."""

    statistic: Statistic
    simulation: Simulation
    simulate: bool = False

    @classmethod
    def plan(
        cls, statistic: Statistic, method: str, rng: Rng, n_resamples: int | None
    ) -> "Procedure":
        """The procedure that a user's options ask for."""
        check_choice("method", method, ("auto", "montecarlo"))
        return cls(statistic, Simulation.plan(method, rng, n_resamples), method == "montecarlo")

    def __call__(self, block: Block) -> Outcome:
        """Test each row."""
        ordered = np.sort(block.turns)
        groups = by_grid(ordered, block.step, _FINEST_STEP)
        pieces = [(rows, self.on(ordered[rows], grid)) for rows, grid in groups]
        return Outcome.gather(pieces, len(ordered))

    def on(self, ordered: Floats, grid: Grid | None) -> Outcome:
        """Test rows of sorted turns that share a grid, or have none."""
        n, textbook = ordered.shape[1], self.statistic(ordered)
        if grid is None:
            return self._continuous(textbook, n)
        if not (grid.assumed or grid.cells > _MOST_CELLS) and (
            self.simulate or not self.statistic.ignores(grid.cells, n)
        ):
            return replace(self._rounded(grid.snap(ordered), grid), statistic=textbook)

        notes = (f"{grid.describe()}.",) if grid.assumed else ()
        if self.statistic.ignores(grid.cells, n):
            outcome = self._continuous(textbook, n)
        else:
            outcome = self._continuous(self.statistic(grid.spread(grid.snap(ordered))), n)
            notes = (f"{grid.describe()}. The p-value is for ties spread evenly over their step.",)
        # No sample is rarer than one that lies wholly in one cell.
        log_pvalue = np.maximum(outcome.log_pvalue, -n * math.log(grid.cells) + self._turns(grid))
        return replace(
            outcome, statistic=textbook, log_pvalue=log_pvalue, notes=notes + outcome.notes
        )

    def _turns(self, grid: Grid) -> float:
        return math.log(grid.cells)

    def _continuous(self, values: Floats, n: int) -> Outcome:
        if not self.simulate:
            return self.statistic.law(values, n)
        null = simulated_null(self.statistic, n, None, self.simulation)
        return simulated_outcome(values, exceedances(null, values), len(null))

    def _rounded(self, centres: Floats, grid: Grid) -> Outcome:
        n, statistic = centres.shape[1], self.statistic.on_grid(grid.cells)
        values, null = statistic(centres), simulated_null(statistic, n, grid, self.simulation)
        outcome = simulated_outcome(values, exceedances(null, values), len(null))
        note = f"{grid.describe()}. The p-value allows for that."
        return replace(outcome, notes=(note, *outcome.notes))


def uniform_samples(
    rng: np.random.Generator, rows: int, n: int, grid: Grid | None
) -> tuple[Floats, Floats | None]:
    """Uniform samples as a statistic takes them: sorted turns, or counts where those are fewer."""
    if grid is None:
        return np.sort(rng.random((rows, n))), None
    if n < grid.cells:
        return np.sort(grid.uniform(rng, rows, n)), None
    centres = np.arange(grid.cells)[np.newaxis] / grid.cells
    return centres, grid.uniform_counts(rng, rows, n).astype(float)


@lru_cache(maxsize=256)
def simulated_null(statistic: Statistic, n: int, grid: Grid | None, plan: Simulation) -> Floats:
    """The sorted statistics of uniform samples, rounded to the grid if there is one."""
    cost = min(n, grid.cells) if grid else n
    return np.sort(
        plan.draw(lambda rng, rows: statistic(*uniform_samples(rng, rows, n, grid)), cost)
    )
