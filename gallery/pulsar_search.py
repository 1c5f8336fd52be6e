"""Is there a pulsar in these photons, and how fast does it spin?

Simulated arrival times: 6% come in a narrow pulse at 29.7 Hz, and the rest are background.
"""

import matplotlib.pyplot as plt
import numpy as np

import circstats as cs

rng = np.random.default_rng(0)
pulse = (rng.integers(29_700, size=300) + rng.normal(0.4, 0.04, 300)) / 29.7
times = np.append(pulse, rng.uniform(0, 1000, 4700))

scan = cs.scan(times, fmin=27, fmax=32, statistic="h")
best = float(scan.candidate_frequency[0])

figure, (above, below) = plt.subplots(2, figsize=(7, 6), layout="constrained")
cs.plot.periodogram(scan, title="A search of simulated photons", ax=above)
above.set_xlabel("Frequency (Hz)")
cs.plot.profile(cs.fold(times, best), title=f"Folded at {best:.4f} Hz", ax=below)
plt.show()
