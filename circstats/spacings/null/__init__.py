"""Null laws of the spacings statistics: one file an algorithm, and `choose` to pick among them."""

from .choose import null_distribution
from .law import Law

__all__ = ["Law", "null_distribution"]
