"""All the tests together: their table, one verdict from several, and their power."""

from .planning import power, sample_size
from .table import TESTS, Entry
from .uniformity import uniformity_test

__all__ = ["TESTS", "Entry", "power", "sample_size", "uniformity_test"]
