"""Location, spread, intervals, densities and correlation."""

from .location import mean, resultant_length

__all__ = ["mean", "resultant_length"]
