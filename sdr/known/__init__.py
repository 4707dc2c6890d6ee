"""Known names: what written text says of their spelling, their full forms and their company."""
