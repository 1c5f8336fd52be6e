"""One verdict on uniformity from several tests."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..classical import h_test, rayleigh_test
from ..core.result import Result
from ..spacings.one_sample import run_tests

#: What each component finds, in words that can follow "The data show".
DEPARTURES = {
    "rayleigh": "one preferred direction",
    "h": "several modes or a narrow peak",
    "log": "tight clumps",
    "max": "an empty arc",
}


def uniformity_test(data: Any, **options: Any) -> Result:
    """One p-value from several tests.

    For one sample, ``details["driver"]`` names the component with the strongest evidence, and
    ``details["departure"]`` says what it finds in words that can follow "The data show".
    """
    parts = {"rayleigh": rayleigh_test(data, **options), "h": h_test(data, **options)}
    parts |= run_tests(["log", "max"], data, **options)
    logs = np.array([part.log_pvalue for part in parts.values()]) + np.log(len(parts))
    least = np.minimum(logs.min(axis=0), 0)
    result = Result("uniformity", -least, least, parts["h"].n, "bonferroni")
    if logs.ndim > 1:
        return result
    driver = list(parts)[logs.argmin()]
    note = f"The strongest sign of a departure is {DEPARTURES[driver]}."
    details = {"driver": driver, "departure": DEPARTURES[driver]}
    return replace(result, notes=(note,), details=details)
