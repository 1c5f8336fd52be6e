"""All the usual descriptive statistics at once."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ..core.angles import scale_of
from ..core.arrays import Floats
from ..core.blocks import Block
from ..core.result import plain
from ..core.samples import Axis, prepare
from .intervals import check_level, half_widths, no_interval_note
from .location import NO_MEAN
from .moments import Moments
from .quantiles import NO_MEDIAN, medians

_DIRECTIONS = ("mean", "mean_low", "mean_high", "median")
_ARCS = ("std", "angular_deviation")
ANGULAR = _DIRECTIONS + _ARCS
_NUMBERS = ("resultant_length", "variance", "skewness", "kurtosis", "concentration")


@dataclass(frozen=True, eq=False, repr=False)
class Description:
    """What `describe` finds. Each figure is what the function of its name gives.

    `mean_low` and `mean_high` are the ends of `mean_interval`, `n` counts the observations that
    were used, and `notes` says why a figure is NaN.
    """

    n: Any
    mean: Any
    mean_low: Any
    mean_high: Any
    median: Any
    std: Any
    angular_deviation: Any
    resultant_length: Any
    variance: Any
    skewness: Any
    kurtosis: Any
    concentration: Any
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """The figures as plain data, fit for strict JSON. Angles are in the unit under "unit"."""
        figures = {field.name: getattr(self, field.name) for field in fields(self)}
        return plain({"unit": self._unit, **figures})

    @property
    def _unit(self) -> str:
        scale = scale_of(self.mean)
        return scale.unit if scale else "rad"

    def __repr__(self) -> str:
        lines = []
        for name in ("n", *ANGULAR, *_NUMBERS):
            figure = np.array2string(
                np.asarray(getattr(self, name)),
                threshold=6,
                formatter={"float_kind": "{:.4g}".format},
                prefix=" " * 18,
            )
            lines.append(f"{name:<18}{figure}" + f" {self._unit}" * (name in ANGULAR))
        return "\n".join([*lines, *(f"note: {note}" for note in self.notes)])


def describe(
    data: Any,
    *,
    weights: Any = None,
    grouped: bool = False,
    confidence_level: float = 0.95,
    axis: Axis = 0,
    nan_policy: str = "omit",
) -> Description:
    """The location, spread and shape of a sample.

    The arguments are those of `resultant_length` and `mean_interval`. A figure that does not
    exist is NaN, with a note in place of a warning.

    Examples
    --------
    >>> import circstats as cs
    >>> cs.describe(cs.Angles([340, 350, 355, 5, 10, 20, 25, 40], "deg"))
    n                 8
    mean              8.0... deg
    ...
    concentration     ...
    """
    check_level(confidence_level)

    def kernel(block: Block) -> Floats:
        moments = Moments(block, grouped)
        mean, reach = moments.mean, half_widths(moments, confidence_level)
        others = [getattr(moments, name) for name in _ARCS + _NUMBERS]
        n = np.full(len(mean), block.n)
        return np.column_stack([n, mean, mean - reach, mean + reach, medians(block), *others])

    samples = prepare(data, weights=weights, axis=axis, nan_policy=nan_policy)
    names, kind = ANGULAR + _NUMBERS, samples.kind
    n, *columns = samples.reduce(kernel, (1 + len(names),)).T
    found = dict(zip(names, columns, strict=True))
    return Description(
        n=kind.number(np.nan_to_num(n).astype(int)),
        **{name: kind.direction(found[name]) for name in _DIRECTIONS},
        **{name: kind.arc(found[name]) for name in _ARCS},
        **{name: kind.number(found[name]) for name in _NUMBERS},
        notes=_notes(found, confidence_level),
    )


def _notes(found: dict[str, Floats], level: float) -> tuple[str, ...]:
    usable = ~np.isnan(found["variance"])
    reasons = {"mean": NO_MEAN, "mean_low": no_interval_note(level), "median": NO_MEDIAN}
    notes = [note for name, note in reasons.items() if np.isnan(found[name][usable]).any()]
    if not usable.all():
        notes.append("A sample gives NaN where its values are missing or have no weight.")
    return tuple(notes)
