"""Written text about the recordings: PDF, Word, slides, web pages, Markdown and plain text."""
