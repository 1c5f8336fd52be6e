"""Tests of whether samples differ, from how they interleave."""

from .coverage import coverage_test
from .frequency import dixon_test, frequency_test, runs_test

__all__ = ["coverage_test", "dixon_test", "frequency_test", "runs_test"]
