"""The commands: thin views of the library."""
