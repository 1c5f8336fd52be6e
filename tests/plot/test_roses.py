import numpy as np
import pytest

import circstats as cs
from tests.plot.looking import (
    area,
    bare,
    deg,
    heading,
    label_boxes,
    legend,
    on_screen,
    outlines,
    part,
    texts,
)
from tests.support import ROOT


@pytest.mark.parametrize("polar", [True, False])
def test_an_east_wind_is_painted_right_of_the_centre(polar):
    ax = cs.plot.rose(deg([90] * 5), color="red", ax=(given := bare(polar)))
    assert ax is given
    ax.figure.canvas.draw()
    pixels = np.asarray(ax.figure.canvas.buffer_rgba())[::-1]
    y, x = np.nonzero((pixels == [255, 0, 0, 255]).all(axis=-1))
    box = ax.bbox
    assert x.min() >= box.x0 + box.width / 2 - 1
    assert y.mean() == pytest.approx(box.y0 + box.height / 2, abs=1.5)


@pytest.mark.parametrize(
    ("angle", "direction"),
    [
        (deg([90]), 1),
        (deg([180]), -1j),
        (deg([90], convention="math"), 1j),
        (cs.Angles([np.pi]), -1),
        (cs.Angles([18], "hour"), -1),
        (cs.Angles([0.25], "turn"), 1),
        (cs.Angles([0.5], "turn", convention="year"), -1j),
        (cs.Angles([1.75], "day", period=7), 1),
    ],
)
def test_petals_and_polar_overlays_follow_the_convention(angle, direction):
    ax = cs.plot.rose(angle, centred=True, ax=bare(polar=True))
    (petal,) = outlines(ax, "petals")
    assert heading(petal) == pytest.approx(direction, abs=1e-6)
    assert on_screen(ax, ax.transData, [(angle.radians[0], 1)]) == pytest.approx(direction)


@pytest.mark.parametrize(
    ("angle", "labels"),
    [
        (deg([1]), "N NE E SE S SW W NW"),
        (deg([1], convention="math"), "0° 45° 90° 135° 180° 225° 270° 315°"),
        (cs.Angles([1.0]), "0 π/4 π/2 3π/4 π 5π/4 3π/2 7π/4"),
        (cs.Angles([1], "hour"), "00:00 03:00 06:00 09:00 12:00 15:00 18:00 21:00"),
        (cs.Angles([0.1], "turn"), "0 0.125 0.25 0.375 0.5 0.625 0.75 0.875"),
        (cs.Angles([1], "day", period=7), "0 1 2 3 4 5 6"),
        (cs.Angles([1], "day", period=29.53), "0 5 10 15 20 25"),
        (
            cs.Angles.from_time_of_year(["2024-03-01"]),
            "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
        ),
    ],
)
def test_labels_suit_the_convention(angle, labels):
    assert texts(cs.plot.rose(angle, ax=bare()), "tick") == labels.split()


@pytest.mark.parametrize("speed", [None, [3] * 4])
def test_a_table_of_counts_gives_four_petals_true_in_area(speed):
    ax = cs.plot.rose(["N", "E", "S", "W"], speed, counts=[40, 10, 30, 20], ax=bare())
    petals = outlines(ax, "petals")
    assert [heading(petal) for petal in petals] == pytest.approx([1j, 1, -1j, -1], abs=1e-6)
    areas = np.array([area(petal) for petal in petals])
    assert areas / areas.sum() == pytest.approx([0.4, 0.1, 0.3, 0.2], rel=1e-3)


def test_length_can_show_frequency_on_a_given_scale():
    ax = cs.plot.rose(deg([0, 0, 0, 90]), area=False, limit=100, ax=bare())
    assert [abs(petal).max() for petal in outlines(ax, "petals")] == pytest.approx([0.75, 0.25])
    with pytest.raises(cs.InputError, match="would cut a petal"):
        cs.plot.rose(deg([0]), limit=50, ax=bare())


def test_a_petal_ends_on_the_ring_of_its_percentage():
    ax = cs.plot.rose(deg([90, 90, 180, 180, 180]), [1] * 5, ax=bare())
    (ring,) = (text for text in ax.texts if text.get_text() == "40%")
    assert abs(outlines(ax, "petals")[0]).max() == pytest.approx(np.hypot(*ring.get_position()))


def test_axes_are_mirrored():
    ax = cs.plot.rose(deg([45], axial=True), ax=bare())
    one, other = outlines(ax, "petals")
    assert one == pytest.approx(-other)


def test_hours_and_months_get_a_petal_each():
    ax = cs.plot.rose(cs.Angles([6.13, 6.5237, 6.91], "hour"), ax=bare())
    (petal,) = outlines(ax, "petals")
    assert np.angle(heading(petal), deg=True) == pytest.approx(-7.5)


def test_speed_classes_stack_outwards_round_the_calms():
    ax = cs.plot.rose(
        deg([90, 90, 0, 0]), [5, 1, 0, 0], speed_edges=[2], speed_unit="kn", ax=bare()
    )
    slow, fast = outlines(ax, "petals")
    assert abs(slow).max() == pytest.approx(abs(fast).min())
    assert area(slow) == pytest.approx(area(fast))
    assert texts(ax, "calm") == ["calm\n50%"]
    assert legend(ax) == ["0–2", "≥ 2"]
    assert ax.get_legend().get_title().get_text() == "Speed (kn)"


def test_colours_darken_with_speed_so_that_hue_is_not_needed():
    ax = cs.plot.rose(deg([90] * 7), range(1, 8), speed_edges=range(2, 8), ax=bare())
    luminance = part(ax, "petals").get_facecolor()[:, :3] @ [0.2126, 0.7152, 0.0722]
    assert (np.diff(luminance) < -0.05).all()


def test_a_record_brings_its_calms_and_its_unit():
    wind = cs.read(ROOT / "examples/simulated_wind.csv")
    for ax in cs.plot.rose(wind, ax=bare()), cs.plot.rose(wind.direction, wind.speed, ax=bare()):
        assert texts(ax, "calm") == [f"calm\n{cs.rose_table(wind).calm_percent:.1f}%"]
        assert ax.get_legend().get_title().get_text() == "Speed (m/s)"


@pytest.mark.parametrize("prevailing", [20, 110, 200, 330])
def test_ring_labels_keep_clear_of_the_petals(prevailing):
    directions = prevailing + np.degrees(np.random.default_rng(1).vonmises(0, 0.8, 2000))
    ax = cs.plot.rose(deg(directions), ax=bare())
    boxes = [box for text, box in label_boxes(ax.figure) if text.endswith("%")]
    petals = part(ax, "petals")
    paths = [petals.get_transform().transform_path(path) for path in petals.get_paths()]
    assert len(boxes) >= 3
    assert not any(path.intersects_bbox(box) for path in paths for box in boxes)


@pytest.mark.parametrize(("direction", "speed"), [([], []), ([np.nan], [np.nan]), ([0, 0], [0, 0])])
def test_nothing_to_show_gives_an_empty_rose(direction, speed):
    ax = cs.plot.rose(deg(direction), speed, ax=bare())
    assert not outlines(ax, "petals")


def test_a_rose_of_calms_has_no_speed_classes():
    assert cs.plot.rose(deg([0, 0, 0]), [0, 0, 0], ax=bare()).get_legend() is None
