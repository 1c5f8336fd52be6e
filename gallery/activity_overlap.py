"""How much of their day do a predator and its prey share?

Simulated camera-trap times: a fox that hunts by night, and a hare that feeds at dawn and dusk.
"""

import matplotlib.pyplot as plt
import numpy as np

import circstats as cs

rng = np.random.default_rng(0)
times = {
    "fox": cs.Angles(rng.normal(23.5, 3, 140), "hour"),
    "hare": cs.Angles(np.append(rng.normal(5.5, 1.2, 120), rng.normal(19.5, 1.5, 90)), "hour"),
}
overlap = cs.activity_overlap(*times.values())

hours = np.linspace(0, 24, 289)
curves = {name: 100 * cs.kernel_density(seen).pdf(hours) for name, seen in times.items()}

figure, ax = plt.subplots(figsize=(7, 4), layout="constrained")
for (name, curve), colour in zip(curves.items(), ["#D55E00", "#0072B2"], strict=True):
    ax.plot(hours, curve, color=colour, label=f"{name} (n = {len(times[name])})")
ax.fill_between(hours, np.minimum(*curves.values()), color="0.85", label=f"overlap: {overlap:.2f}")
ax.set(xlabel="hour of the day", ylabel="share of sightings (% per hour)")
ax.set(xlim=(0, 24), ylim=(0, None), xticks=range(0, 25, 3), title="Simulated daily activity")
ax.legend(frameon=False, loc="upper center")
ax.spines[["top", "right"]].set_visible(False)
plt.show()
