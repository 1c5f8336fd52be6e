"""Agreement with other software, whose answers are recorded in peers.json."""

import json
from pathlib import Path

import numpy as np
import pytest

import circstats as cs

PEERS = json.loads(Path(__file__).with_name("peers.json").read_text())
X, Y = (cs.Angles(PEERS["data"][name], "deg") for name in "xy")
W = PEERS["data"]["w"]
QUADRANTS = cs.Angles.from_counts(["N", "E", "S", "W"], [40, 10, 30, 20])


def cauchy():
    model = cs.fit_wrapped_cauchy(X)
    return [model.mean.degrees, model.resultant_length]


def regression():
    result = cs.linear_correlation(X, W, method="asymptotic")
    return [result.statistic, result.pvalue]


OURS = {
    "mean(x)": lambda: cs.mean(X).degrees,
    "weighted.mean(x, w)": lambda: cs.mean(X, weights=W).degrees,
    "median(x)": lambda: cs.median(X).degrees,
    "quantile(x, c(0.1, 0.25, 0.4, 0.75), type=2)": lambda: (
        cs.quantile(X, [0.1, 0.25, 0.4, 0.75]).degrees
    ),
    "rho.circular(x)": lambda: cs.resultant_length(X),
    "var.circular(x)": lambda: cs.variance(X),
    "sd.circular(x)": lambda: cs.std(X).degrees,
    "angular.deviation(x)": lambda: cs.angular_deviation(X).degrees,
    "root of A1(kappa) = rho": lambda: cs.concentration(X),
    "log-likelihood of dvonmises at that root": lambda: cs.fit_von_mises(X).log_likelihood,
    "mle.wrappedcauchy(x): mu, rho": cauchy,
    "log-likelihood of dwrappedcauchy there": lambda: cs.fit_wrapped_cauchy(X).log_likelihood,
    "cor.circular(x, y)": lambda: cs.correlation(X, Y).details["jammalamadaka_sarma"],
    "lm(w ~ cos(x) + sin(x)): R, p": regression,
    "circ_skewness(x)": lambda: cs.skewness(X),
    "circ_kurtosis(x)": lambda: cs.kurtosis(X),
    "circ_corrcc(x, y, method='fl')": lambda: cs.correlation(X, Y).statistic,
    "circ_std(four quadrants, w=[40, 10, 30, 20], bin_size=pi/2)": lambda: (
        cs.std(QUADRANTS, grouped=True).radians
    ),
}


@pytest.mark.parametrize("call", OURS)
def test_the_same_as_a_peer(call):
    assert OURS[call]() == pytest.approx((PEERS["R"] | PEERS["pycircstat2"])[call], rel=1e-9)


def test_kappa_is_near_the_approximation_that_r_uses():
    assert cs.concentration(X) == pytest.approx(PEERS["R"]["mle.vonmises(x)$kappa"], rel=0.005)
    assert cs.concentration(X, bias=False) == pytest.approx(
        PEERS["R"]["mle.vonmises(x, bias=TRUE)$kappa"], rel=0.005
    )


def test_density_but_for_binning():
    per_radian = np.degrees(cs.kernel_density(X, bandwidth=cs.Arc(25**-0.5)).pdf([0, 90]))
    assert per_radian == pytest.approx(
        PEERS["R"]["density(x, bw=25) at 0 and 90 degrees"], rel=1e-4
    )
