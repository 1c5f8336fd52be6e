import dataclasses
import json

import astropy.units as u
import dask.array
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from astropy.coordinates import Angle, Longitude
from astropy.table import Column, MaskedColumn
from astropy.utils.masked import Masked
from numpy.testing import assert_allclose

import circstats as cs
from circstats import Angles, InputError
from circstats.core.result import format_pvalue
from circstats.core.samples import prepare

DEGREES = np.array([350.0, 10, 20])
PADDED, MASK = np.append(DEGREES, 180), [False, False, False, True]
KINDS = {
    "angles": Angles(DEGREES, "deg"),
    "quantity": DEGREES * u.deg,
    "hourangle": Angle(DEGREES / 15, u.hourangle),
    "arcmin": DEGREES * 60 * u.arcmin,
    "longitude": Longitude(DEGREES, u.deg),
    "column": Column(DEGREES, unit="deg"),
    "masked column": MaskedColumn(PADDED, mask=MASK, unit="deg"),
    "masked quantity": Masked(PADDED * u.deg, mask=MASK),
    "data array": xr.DataArray(DEGREES, attrs={"units": "degrees_true"}),
    "masked array": np.ma.array(np.radians(PADDED), mask=MASK),
    "series": pd.Series([*np.radians(DEGREES), pd.NA], dtype="Float64"),
    "list": [*np.radians(DEGREES), None],
    "list of angles": list(Angles(DEGREES, "deg")),
    "list of quantities": list(DEGREES * u.deg),
}


@pytest.mark.parametrize("data", KINDS.values(), ids=KINDS)
def test_every_kind_of_input_means_the_same(data):
    resultant = np.exp(1j * np.radians(DEGREES)).mean()
    assert cs.resultant_length(data) == pytest.approx(abs(resultant))
    assert Angles(cs.mean(data)).radians == pytest.approx(np.angle(resultant))
    assert cs.rao_test(data).n == 3


def test_an_angle_comes_back_in_its_kind_and_unit():
    kinds = {name: type(cs.mean(data)) for name, data in KINDS.items()}
    assert kinds["angles"] is Angles
    assert kinds["quantity"] is kinds["column"] is u.Quantity
    assert kinds["hourangle"] is Angle
    assert kinds["series"] is kinds["list"] is float
    assert cs.mean(KINDS["arcmin"]).unit == u.arcmin
    assert cs.mean(KINDS["data array"]).attrs["units"] == "degrees_true"


def test_a_data_array_keeps_its_other_coordinates():
    wind = xr.DataArray(
        [[10, 200], [30, 220]],
        coords={"time": [0, 1], "site": ["a", "b"]},
        attrs={"units": "deg"},
    )
    assert cs.mean(wind, axis="time").sel(site="b") == pytest.approx(210)
    assert cs.rao_test(wind).pvalue.dims == ("site",)
    with pytest.raises(InputError, match="no dimension 'height'"):
        cs.mean(wind, axis="height")


@pytest.mark.parametrize("numbers", [[10, 20, 30], [1, 5, 9], [0.5, 181.5]])
def test_bare_numbers_that_look_like_degrees_warn(numbers):
    with pytest.warns(cs.CircstatsWarning, match="look like degrees") as caught:
        cs.mean(numbers)
    assert caught[0].filename == __file__


def test_axes_are_doubled_and_halved_again():
    assert cs.mean(Angles([170, 5, 185, 0], "deg", axial=True)).degrees == pytest.approx(0, abs=0.1)


@pytest.mark.parametrize("axis", [0, 1, -1])
def test_a_batch_equals_its_samples(axis):
    rng = np.random.default_rng(0)
    batch = np.where(rng.random((7, 8, 9)) < 0.1, np.nan, rng.uniform(0, 6, (7, 8, 9)))
    expected = np.apply_along_axis(lambda x: cs.gini_test(x).pvalue, axis, batch)
    assert_allclose(cs.gini_test(batch, axis=axis).pvalue, expected)
    assert cs.gini_test(batch, axis=None).n == np.isfinite(batch).sum()


def test_threads_and_chunks_keep_the_order_of_rows():
    batch = np.random.default_rng(1).uniform(0, 6, (30_000, 20))
    batch[::1000, 3] = np.nan
    expected = np.abs(np.nanmean(np.exp(1j * batch), axis=1))
    assert_allclose(cs.resultant_length(batch, axis=1), expected)
    assert_allclose(cs.resultant_length(dask.array.from_array(batch, (7000, 8)), axis=1), expected)


def test_an_unusable_row_gives_nan_and_leaves_the_others_alone():
    good = [0.1, 0.2, 0.4]
    batch = np.array([good, [1, np.nan, np.nan], [1, 2, np.inf], good])
    result = cs.rao_test(batch, axis=1)
    alone = cs.rao_test(good).pvalue
    assert_allclose(result.pvalue, [alone, np.nan, np.nan, alone])
    assert "2 of 4 samples give NaN" in result.notes[-1]


def test_the_input_is_never_changed():
    data = np.array([3.0, 1, 2])
    cs.rao_test(data)
    assert data.tolist() == [3, 1, 2]


def test_nan_policy():
    data = [0.1, 0.3, np.nan]
    assert cs.mean(data) == pytest.approx(0.2)
    assert np.isnan(cs.mean(data, nan_policy="propagate"))
    assert np.isnan(cs.rao_test(data, nan_policy="propagate").pvalue)
    assert "Missing values left out: 1." in cs.rao_test(data).notes
    with pytest.raises(InputError, match="missing values"):
        cs.mean(data, nan_policy="raise")


def test_samples_in_different_conventions_are_matched():
    samples = prepare(Angles([90], "deg"), Angles([0], "rad"), np.array([0.0]))
    assert samples.reduce(lambda block: np.hstack(block.parts), (3,)).tolist() == [[0.25, 0.25, 0]]
    assert "from the math convention" in samples.notes[0]


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([], {}, "Too few"),
        ([1.0, np.nan], {}, "needs 2, and got 1"),
        ([1, 2, np.inf], {}, "infinite"),
        (["a", "b"], {}, "text"),
        (pd.Series(["N", None]), {}, "text"),
        ([True, False], {}, "real numbers"),
        ([1, 2] * u.m, {}, "not a unit of angle"),
        (xr.DataArray([1, 2], attrs={"units": "m/s"}), {}, "not a unit of angle"),
        ([[1, 2]], {"axis": 2}, "does not exist"),
        ([1, 2], {"axis": 1}, "does not exist"),
        ([1, 2], {"nan_policy": "skip"}, "Use one of"),
        ([1, 2], {"resolution": -1}, "no rounding step"),
    ],
)
def test_bad_input_is_named(data, options, message):
    with pytest.raises(InputError, match=message):
        cs.rao_test(data, **options)


def test_a_result_is_frozen_does_not_unpack_and_is_strict_json():
    result = cs.log_spacings_test(Angles([5, 5, 40], "deg"))
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.n = 1
    with pytest.raises(TypeError):
        _, _ = result
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["statistic"] is None


@pytest.mark.parametrize(
    ("log_pvalue", "text"),
    [(0, "1"), (np.log(0.07858), "0.0786"), (np.log(9.96e-9), "1.0e-8"), (-2302.585, "1.0e-1000")],
)
def test_p_values_for_reading(log_pvalue, text):
    assert format_pvalue(log_pvalue) == text
    assert format_pvalue(log_pvalue, bound=True) == f"≤ {text}"
