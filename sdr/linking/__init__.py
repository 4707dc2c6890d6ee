"""The linker: for each mention in the archive, which known name was said, if any."""
