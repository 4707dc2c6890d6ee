"""Word and Excel files, as the text that they hold."""
