"""Why does a spacings test reject when Rayleigh's test sees nothing?

Simulated bearings with an empty arc, and a tight clump beside it that balances the mean vector.
The spacings show both: one arc far too long, and a run of arcs far too short.
"""

import matplotlib.pyplot as plt
import numpy as np

import circstats as cs

rng = np.random.default_rng(4)
bearings = cs.Angles([*rng.uniform(30, 340, 68), *rng.normal(45, 0.3, 12)], "deg")
rayleigh, greenwood = cs.rayleigh_test(bearings), cs.greenwood_test(bearings)

figure, (left, middle, right) = plt.subplots(1, 3, figsize=(13, 4.4), layout="constrained")
cs.plot.spacings(bearings, ax=left, title=f"The arcs (Rayleigh's p = {rayleigh.pvalue:.2f})")
cs.plot.sorted_spacings(bearings, ax=middle, title="From shortest to longest")
cs.plot.null_law(greenwood, ax=right, title="How unusual that is")
plt.show()
