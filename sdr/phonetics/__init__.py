"""Pronunciations and phonetic alignment."""
