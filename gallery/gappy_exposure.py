"""Is that peak the source, or the gaps in the observation?

Simulated events from a satellite that sees its target for 35 minutes of each 95-minute orbit. The
source has a weak pulse of 1,300 s, but the orbit is far louder until the windows are given.
"""

import matplotlib.pyplot as plt
import numpy as np

import circstats as cs

rng = np.random.default_rng(0)
windows = 5700 * np.arange(30)[:, np.newaxis] + [0, 2100]
times = rng.choice(windows[:, 0], 3000) + rng.uniform(0, 2100, 3000)
times = times[rng.uniform(0, 1.3, 3000) < 1 + 0.3 * np.cos(2 * np.pi * times / 1300)]

figure, axes = plt.subplots(2, figsize=(7, 6), layout="constrained")
cases = {"Without the windows, the orbit wins": None, "With them, the pulse does": windows}
for ax, (title, gti) in zip(axes, cases.items(), strict=True):
    scan = cs.scan(times, fmin=1e-4, fmax=1.2e-3, harmonics=1, gti=gti)
    cs.plot.periodogram(scan, title=title, ax=ax).set_xlabel("Frequency (Hz)")
plt.show()
