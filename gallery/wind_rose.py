"""Where does the wind come from, and how does that change with the season?

A year of simulated three-hourly wind. The four roses share one scale, so their petals can be
compared by area. Westerlies are strongest in winter, and summer adds a sea breeze from the
east-south-east.
"""

from pathlib import Path

import matplotlib.pyplot as plt

import circstats as cs

wind = cs.read(Path(__file__).parents[1] / "examples" / "simulated_wind.csv")
cs.plot.panels(wind, by="season", title="Simulated wind by season")
plt.show()
