import numpy as np
import pandas as pd
import pytest

import circstats as cs


@pytest.fixture(scope="session")
def pages(tmp_path_factory):
    """Reports on a year of hourly wind, on groups with awkward names, and on 200 groups."""
    rng, path = np.random.default_rng(0), tmp_path_factory.mktemp("wind") / "station.csv"
    wind = {
        "time": pd.date_range("2023", periods=8760, freq="h"),
        "wind_dir": rng.normal(0, 20, 8760).cumsum().round(-1) % 360,
        "wind_speed": (6 * rng.weibull(2, 8760)).round(),
    }
    pd.DataFrame(wind).to_csv(path, index=False)
    names = ["<script>alert(1)</script>", r'" onload="x" $\bad{$ {{ 7 * 7 }}', "<b>" + "long" * 40]
    bearings = cs.Angles(rng.vonmises(1, 2, 1000), "rad", convention="compass")
    return {
        "wind": cs.report(path),
        "groups": cs.report(bearings[:33], by=names * 11, expected=1, title="</title><b>x"),
        "many": cs.report(bearings, by=np.arange(1000) // 5),
    }
