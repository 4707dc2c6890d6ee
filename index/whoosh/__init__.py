"""The Whoosh indexes of passages, for BM25."""
