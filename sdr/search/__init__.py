"""A query in, ranked and grouped hits out."""
