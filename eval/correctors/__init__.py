"""Fitting and measuring the whole-transcript correctors."""
