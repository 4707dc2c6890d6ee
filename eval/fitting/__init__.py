"""Fitting the scorer and the letter-to-sound model."""
