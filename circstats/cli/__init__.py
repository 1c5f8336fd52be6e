"""The command line: arguments in, results out. Heavy libraries load only inside a command."""

from .app import main

__all__ = ["main"]
