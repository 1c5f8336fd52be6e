"""Reading the files that users have, and writing files that read back the same."""

import lazy_loader

# The names are listed in __init__.pyi, so that pandas and xarray load only on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
