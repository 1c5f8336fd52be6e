"""The cost of description, models and the accessor, against a sort or plain xarray."""

import numpy as np
import pandas as pd
import xarray as xr
from timing import best_time, peak_memory, show

import circstats as cs
import circstats.accessor

rng = np.random.default_rng(0)
x, y = rng.vonmises(1, 2, (2, 1_000_000))
sort = best_time(lambda: np.sort(x))
for name, work in {
    "mean": lambda: cs.mean(x),
    "median": lambda: cs.median(x),
    "describe": lambda: cs.describe(x),
    "kernel_density": lambda: cs.kernel_density(x),
    "fit_mixture": lambda: cs.fit_mixture(x),
    "correlation": lambda: cs.correlation(x, y),
    "serial_correlation": lambda: cs.serial_correlation(x),
}.items():
    show(f"{name} of 1e6 angles, against np.sort", best_time(work, 2) / sort)
    show(f"{name} of 1e6 angles, peak memory", peak_memory(work), "MB")

time = pd.date_range("2000", periods=8760, freq="h")
grid = xr.DataArray(
    rng.uniform(0, 360, (8760, 20, 20)), {"time": time}, ("time", "y", "x"), attrs={"units": "deg"}
)
plain = best_time(lambda: grid.resample(time="1D").mean(), 2)
daily = best_time(lambda: grid.circ.resample(time="1D").mean(), 2)
show("daily means of a year's hourly 20 × 20 grid, against linear ones", daily / plain)
function = best_time(lambda: cs.greenwood_test(grid), 2)
accessor = best_time(lambda: grid.circ.greenwood_test("time"), 2)
show("a map of Greenwood's test by the accessor, against the function", accessor / function)
