"""Do the birds head for home, and does a treatment turn them?

Simulated vanishing bearings of three groups, with home at 40°. An arrow that passes the dashed
circle is significant by Rayleigh's test. Where the arc on the rim leaves out the green line, the
group's mean direction is not the direction of home.
"""

from pathlib import Path

import matplotlib.pyplot as plt

import circstats as cs

birds = cs.read(Path(__file__).parents[1] / "examples" / "simulated_bearings.csv")
cs.plot.panels(birds, by="treatment", kind="dots", expected=40)
plt.show()
