"""Analyses as data, and their renderings as text, JSON, CSV and HTML."""

import sys
from types import ModuleType
from typing import Any

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


class _CallablePackage(ModuleType):
    """Importing this package binds ``circstats.report`` to it, so it acts as the function too."""

    @property
    def __wrapped__(self) -> Any:  # for inspect.signature
        return self.report

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self.report(*arguments, **options)


sys.modules[__name__].__class__ = _CallablePackage
