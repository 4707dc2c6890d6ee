"""Which words keep company: windowed counts, PMI and KL divergence."""
