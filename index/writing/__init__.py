"""Changing an archive: read files, build shards, publish in one step."""
