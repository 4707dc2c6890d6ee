"""Describing, checking, rebuilding and upgrading an archive."""
