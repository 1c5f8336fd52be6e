"""Make the table behind the exact law of Greenwood's statistic. It takes about two minutes.

The first of n spacings is B ~ Beta(1, n - 1), and the others share what is left, so
G(n) = B² + (1 - B)² G(n - 1). Each tail of G(n) is therefore one integral over B.
"""

from pathlib import Path

import numpy as np
from scipy.special import expit

from circstats.spacings.null import greenwood
from circstats.spacings.null.law import log_expit
from circstats.spacings.null.table import Tabulated

SIZES = np.unique(np.r_[2:41, np.geomspace(40, greenwood.LARGEST, 70).round()]).astype(int)


def tanh_sinh(step):
    """Nodes and weights on (0, 1) that crowd towards both ends, where the integrand changes."""
    t = np.arange(-3, 3 + step / 2, step)
    nodes = expit(np.pi * np.sinh(t))
    return nodes, step * np.pi * np.cosh(t) * nodes * nodes[::-1]


def roots(g, k):
    """The two values of B at which G(n) = g needs G(n - 1) = 1 / k."""
    half = np.sqrt(np.maximum(k * ((k + 1) * g - 1), 0))
    return (1 - half) / (k + 1), (1 + half) / (k + 1)


def log_sum(terms):
    top = terms.max(axis=(1, 2))
    return top + np.log(np.exp(terms - top[:, None, None]).sum(axis=(1, 2)))


def first_odds():
    """Two spacings: G(2) = (1 + U²) / 2 for a uniform U."""
    g = greenwood.points(2)
    u = np.sqrt(2 * g - 1)
    return np.log(u * (1 + u) / (2 * (1 - g)))


def next_odds(n, odds):
    """The log odds for n spacings, from those for n - 1."""
    previous = Tabulated(greenwood.axis(n - 1), greenwood.points(n - 1), odds, "exact")
    g = greenwood.points(n)
    first, last = roots(g, n - 1)
    first = np.maximum(first, 0)
    corners = [root for k in range(1, min(n - 1, 6)) for root in roots(g, k)] if n < 20 else []
    cuts = np.sort(np.clip([first, np.full_like(g, 1 / n), last, *corners], first, last).T)

    nodes, weights = tanh_sinh(0.05)
    widths = np.diff(cuts)[..., None]
    b = cuts[:, :-1, None] + widths * nodes
    rest = (g[:, None, None] - b**2) / (1 - b) ** 2
    inner = previous.log_odds(rest.ravel()).reshape(b.shape)
    with np.errstate(divide="ignore"):
        mass = np.log((n - 1) * widths * weights) + (n - 2) * np.log1p(-b)
        # Outside the roots, G(n) exceeds g whatever the other spacings are.
        outside = np.logaddexp(
            np.log(-np.expm1((n - 1) * np.log1p(-first))), (n - 1) * np.log1p(-last)
        )
    above = np.maximum(mass + log_expit(-inner), -1e300)
    return log_sum(mass + log_expit(inner)) - np.logaddexp(log_sum(above), outside)


def main():
    rows = [odds := first_odds()]
    for n in range(3, greenwood.LARGEST + 1):
        odds = next_odds(n, odds)
        if n in SIZES:
            rows.append(odds)
    path = Path(greenwood.__file__).with_suffix(".npz")
    np.savez_compressed(path, sizes=SIZES, lengths=list(map(len, rows)), odds=np.concatenate(rows))


if __name__ == "__main__":
    main()
