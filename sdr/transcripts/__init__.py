"""The transcript model, its readers and its writers."""
