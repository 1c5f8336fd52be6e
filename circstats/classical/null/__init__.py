"""Null laws of the classical statistics on continuous data, as logs of upper tails."""
