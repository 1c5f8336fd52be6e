"""All the tests together: their table, one verdict from several, and their power."""

from .table import TESTS, Entry
from .uniformity import uniformity_test

__all__ = ["TESTS", "Entry", "uniformity_test"]
