"""Event times as phases: folding, uneven exposure, and scans over frequency."""

import lazy_loader

# The names are listed in __init__.pyi, so that xarray and finufft load only on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
