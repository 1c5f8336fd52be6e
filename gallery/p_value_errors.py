"""How far out is each method's p-value, as the tail gets smaller?

Each curve is a method's relative error against the exact law, for 50 spacings. The conditional
saddlepoint keeps its accuracy all the way down. Methods built on a few moments do not, and a
simulation runs out of samples.
"""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.ticker import FixedFormatter, FixedLocator

from circstats.spacings import null_distribution

N = 50
STATISTICS = {"rao": "Rao", "greenwood": "Greenwood", "gini": "Gini", "log": "Log spacings"}
METHODS = {
    "saddlepoint": {"label": "saddlepoint (Lugannani–Rice)", "color": "#0072B2", "lw": 2.4},
    "barndorff-nielsen": {
        "label": "saddlepoint (Barndorff-Nielsen)",
        "color": "#56B4E9",
        "ls": "--",
    },
    "cumulant": {"label": "four-cumulant saddlepoint", "color": "#009E73"},
    "edgeworth": {"label": "Edgeworth", "color": "#E69F00"},
    "normal": {"label": "normal", "color": "#D55E00"},
    "montecarlo": {"label": "Monte Carlo, 9,999 resamples", "color": "0.5", "lw": 1},
}
pvalues = np.geomspace(0.3, 1e-12, 200)

figure, panels = plt.subplots(2, 2, figsize=(9, 7), sharex=True, sharey=True, layout="constrained")
for panel, (name, title) in zip(panels.flat, STATISTICS.items(), strict=True):
    critical = null_distribution(name, N, method="exact").isf(pvalues)
    for method, style in METHODS.items():
        law = null_distribution(name, N, method=method, rng=0, n_resamples=9999)
        panel.loglog(pvalues, np.abs(np.exp(law.log_pvalue(critical)) / pvalues - 1), **style)
    panel.set(title=title, xlim=(pvalues[0], pvalues[-1]), ylim=(1e-4, 30))
    panel.yaxis.set_major_locator(FixedLocator([1e-4, 1e-3, 0.01, 0.1, 1, 10]))
    panel.yaxis.set_major_formatter(FixedFormatter(["0.01%", "0.1%", "1%", "10%", "100%", "1000%"]))
    panel.minorticks_off()
    panel.grid(color="0.9")
figure.suptitle(f"Error of each method against the exact law, n = {N}")
figure.supylabel("relative error of the p-value", fontsize="medium")
for panel in panels[-1]:
    panel.set_xlabel("true p-value")
figure.legend(handles=panels[0, 0].lines, loc="outside lower center", ncols=3, frameon=False)
plt.show()
