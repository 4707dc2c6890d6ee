"""The archive's names, their spellings, and which of them need fixing."""
