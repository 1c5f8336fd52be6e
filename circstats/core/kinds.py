"""Giving answers back in the kind of object that the user passed in."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .angles import Angles, Arc, scale_of
from .arrays import Floats, wrap
from .units import Scale


def is_labelled(data: Any) -> bool:
    """Whether this is an xarray DataArray, told without importing xarray."""
    return hasattr(data, "dims") and hasattr(data, "coords")


@dataclass(frozen=True)
class Kind:
    """The user's first input, and the shape and dimension names of the batch that it holds.

    Each method takes one value a sample. Values with a second axis, such as several quantiles,
    get it as their last, under the name `dim` in a DataArray.
    """

    original: Any
    scale: Scale
    shape: tuple[int, ...]
    dims: tuple[Any, ...] = ()

    def number(self, values: NDArray[Any], dim: str = "index") -> Any:
        """Plain numbers: a Python scalar for one sample, else an array or a DataArray."""
        shaped = self._shaped(values)
        if not shaped.ndim:
            return shaped.item()
        return self._labelled(shaped, dim, {}) if is_labelled(self.original) else shaped

    def direction(self, turns: Floats, dim: str = "index") -> Any:
        """Directions, wrapped, from the turns that statistics work in."""
        return self._angular(wrap(turns) * self.scale.span, Angles, dim)

    def arc(self, turns: Floats, dim: str = "index") -> Any:
        """Lengths of arc, not wrapped, from the turns that statistics work in."""
        return self._angular(turns * self.scale.span, Arc, dim)

    def _angular(self, values: Floats, angles: type[Angles], dim: str) -> Any:
        shaped, scale = self._shaped(values), replace(self.scale, resolution=None)
        model = self.original[0] if isinstance(self.original, list | tuple) else self.original
        if isinstance(model, Angles):
            return angles._on(scale, shaped)
        if is_labelled(model):
            units = model.attrs.get("units") or scale.unit
            return self._labelled(shaped, dim, scale.attributes() | {"units": units})
        if scale_of(model) and hasattr(model, "unit"):
            from astropy.coordinates import Angle

            return Angle(shaped, model.unit) if isinstance(model, Angle) else (shaped << model.unit)
        return shaped if shaped.ndim else float(shaped)

    def _shaped(self, values: NDArray[Any]) -> NDArray[Any]:
        return np.reshape(values, self.shape + values.shape[1:])

    def _labelled(self, shaped: NDArray[Any], dim: str, attributes: dict[str, Any]) -> Any:
        coords = self.original.coords
        return type(self.original)(
            shaped,
            dims=(*self.dims, dim)[: shaped.ndim],
            coords={name: c.variable for name, c in coords.items() if set(c.dims) <= {*self.dims}},
            name=self.original.name,
            attrs=attributes,
        )
