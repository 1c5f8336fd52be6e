"""The standard tests of one sample. Those that compare groups are in `groups`."""

from .excess import hodges_ajne_test, kuiper_test
from .pulses import h_test, z2_test
from .rayleigh import rayleigh_test, v_test
from .sectors import chi_square_test
from .sobolev import hermans_rasson_test, pycke_test, watson_test
from .symmetry import symmetry_test

__all__ = [
    "chi_square_test",
    "h_test",
    "hermans_rasson_test",
    "hodges_ajne_test",
    "kuiper_test",
    "pycke_test",
    "rayleigh_test",
    "symmetry_test",
    "v_test",
    "watson_test",
    "z2_test",
]
