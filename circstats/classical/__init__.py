"""The standard tests of circular statistics."""

from .pulses import h_test, z2_test
from .rayleigh import rayleigh_test

__all__ = ["h_test", "rayleigh_test", "z2_test"]
