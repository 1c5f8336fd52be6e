"""Screening event lists for pulses: the analysis as data, and its renderings."""
