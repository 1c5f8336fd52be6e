"""Tests on the spacings between neighbouring angles, their statistics and their null laws."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
