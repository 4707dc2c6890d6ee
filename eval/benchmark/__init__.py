"""The cross-validated figures of docs/accuracy.md."""
