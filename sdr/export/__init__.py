"""Corrected text going out."""
