"""Measuring against human references, and fitting the scorer."""
