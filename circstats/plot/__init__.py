"""Figures. Each takes `ax=`, returns its axes, and changes none of Matplotlib's settings."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
