"""The store, and the shards derived from it: token arrays, sound search, Whoosh passages."""
