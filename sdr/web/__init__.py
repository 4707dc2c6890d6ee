"""The web page and its JSON API: a thin view of the library."""
