"""One recording as it now reads, and its media."""
