"""Podcast feeds and PBCore records, which describe recordings."""
