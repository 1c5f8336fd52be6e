"""Null laws of the spacing frequencies of two samples, and `choose` to pick among them."""
