"""Figures. Each takes `ax=`, returns its axes, and changes none of Matplotlib's settings."""

from .files import new_figure, render, save
from .roses import rose

__all__ = ["new_figure", "render", "rose", "save"]
