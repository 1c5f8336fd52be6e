"""Does rounding make uniform data look clustered?

Simulated uniform directions, rounded to 10°, tested at the 5% level.
"""

import matplotlib.pyplot as plt
import numpy as np

import circstats as cs

rng = np.random.default_rng(0)
sizes = [10, 15, 20, 25, 30, 35, 40, 45, 50, 60, 70, 85, 100]
batches = [cs.Angles(10 * rng.integers(36, size=(2000, n)), "deg") for n in sizes]

figure, ax = plt.subplots(figsize=(6.5, 4), layout="constrained")
for ties, label, colour in [
    ("ignore", 'as in the textbook (ties="ignore")', "#D55E00"),
    ("auto", "with ties spread (the default)", "#0072B2"),
]:
    rates = [100 * (cs.rao_test(b, axis=1, ties=ties).pvalue <= 0.05).mean() for b in batches]
    ax.plot(sizes, rates, "o-", color=colour, label=label, clip_on=False)
ax.axhline(5, color="0.4", linestyle=":", label="the promised 5%")
ax.set(xlabel="sample size", ylabel="uniform samples rejected (%)", ylim=(0, 100))
ax.set_title("Rao's test on uniform directions rounded to 10°", pad=12)
ax.legend(frameon=False, loc="center right")
ax.spines[["top", "right"]].set_visible(False)
plt.show()
