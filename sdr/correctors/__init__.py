"""Correctors that mend a whole transcript with no query. Fitting them is in `sdr.eval`."""
