"""How well a symmetric spacings test sees a slight departure from uniformity, in large samples."""

import numpy as np

from ..core.errors import InputError
from .null.layout import Layout
from .null.summands import NoSaddlepoint, Summands
from .statistics import Statistic, as_statistic, symmetric

# In the limit Gini's statistic is the sum of E|x - Y| over the spacings x, for an exponential Y.
_GINI_LIMIT = symmetric(lambda x: x - 1 + 2 * np.exp(-x))


def efficacy(statistic: str | Statistic) -> float:
    """The Pitman efficacy of a test on one-step spacings, on the scale where Greenwood's is 1.

    Against the distribution functions u + L(u) / n^¼, a standardised statistic moves by μ/σ, and
    its efficacy is (μ/σ)⁴ (Jammalamadaka and Wells 1988, equation 4.1). The factor (∫L′²)⁴,
    which all tests share, is left out. No symmetric test exceeds 1.

    Parameters
    ----------
    statistic : str or Statistic
        "gini", or any symmetric sum: "rao", "greenwood", "log", "entropy", "extreme", or one made
        by `extreme`, `central`, `power` or `symmetric`.

    Examples
    --------
    >>> from circstats.spacings import efficacy
    >>> from circstats.spacings import extreme
    >>> round(efficacy("extreme"), 4), round(efficacy(extreme(0.7379, None)), 4)
    (0.2684, 0.1571)
    """
    statistic = as_statistic(statistic)
    statistic = _GINI_LIMIT if statistic.name == "gini" else statistic
    if statistic.summand is None or statistic.needs_origin:
        raise InputError(
            f"The efficacy of {statistic.name!r} is not known. Use 'gini' or a symmetric sum."
        )
    try:
        terms = Summands.of(statistic, Layout(2))
    except NoSaddlepoint as reason:
        raise InputError(f"The statistic has no efficacy: {reason}. Use another h.") from None
    x, h, weights = terms.x, terms.h[0], np.exp(terms.log_weights[0, 0])
    # The total of the spacings is fixed, so the part of h that is linear in x does not vary.
    residual = h - weights @ h - (weights @ (h * (x - 1))) * (x - 1)
    variance = weights @ residual**2
    if variance <= 1e-16 * (weights @ h**2):
        return 0.0
    shift = weights @ (residual * (1 - 2 * x + x**2 / 2))  # from equation 3.3
    return float(shift**4 / variance**2)


def relative_efficiency(statistic: str | Statistic, other: str | Statistic = "greenwood") -> float:
    """The sample size that `other` needs, over what `statistic` needs for the same power.

    This is the ratio of their efficacies (Jammalamadaka and Wells 1988, equation 4.2).

    Examples
    --------
    >>> from circstats.spacings import relative_efficiency
    >>> round(relative_efficiency("gini", "rao"), 2)
    1.72
    """
    reference = efficacy(other)
    if not reference:
        raise InputError("The other statistic has no power. Compare with one that has.")
    return efficacy(statistic) / reference
