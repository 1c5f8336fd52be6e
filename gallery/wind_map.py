"""Where does the wind have a prevailing direction?

A simulated gridded record: trade winds in the south, westerlies in the north, and variable winds
between. It is a Dask array, and nothing is computed until the figure needs it.
"""

import dask.array
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import xarray as xr

import circstats.accessor  # noqa: F401

coords = {
    "time": pd.date_range(
        "2025-01-01", periods=90, freq="4D"
    ),  # far enough apart to be independent
    "lat": np.arange(15.0, 50),
    "lon": np.arange(-60.0, -10),
}
gusts = dask.array.random.default_rng(0).normal(0, 5, (2, 90, 35, 50), chunks=(1, 30, 35, 25))
east, north = (xr.DataArray(part, coords) for part in gusts)
east = east + 0.3 * (east.lat - 32)  # round a high at 32° N, 35° W
north = north - 0.08 * (north.lon + 35)
wind = (np.degrees(np.arctan2(-east, -north)) % 360).assign_attrs(units="deg")

evidence = -wind.circ.rayleigh_test("time").log_pvalue / np.log(10)
arrows = wind.thin(lat=3, lon=3)
source = np.radians(arrows.circ.mean("time"))
steadiness = arrows.circ.resultant_length("time")

figure, ax = plt.subplots(figsize=(7.5, 4.8), layout="constrained")
levels = -np.log10([1, 0.05, 1e-3, 1e-6, 1e-10])
cells = evidence.plot(ax=ax, levels=levels, cmap="Blues", extend="max", add_colorbar=False)
scale = figure.colorbar(cells, label="p-value of Rayleigh's test")
scale.set_ticks(levels, labels=["1", "0.05", "10⁻³", "10⁻⁶", "10⁻¹⁰"])
downwind = -steadiness * np.sin(source), -steadiness * np.cos(source)
ax.quiver(arrows.lon, arrows.lat, *downwind, pivot="middle", color="#E69F00", width=0.005)
ax.set(xlabel="longitude (°E)", ylabel="latitude (°N)", aspect="equal")
ax.set_title("Simulated winds: arrows point downwind, and are longer where it is steady", size=10)
plt.show()
