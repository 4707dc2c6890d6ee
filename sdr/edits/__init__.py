"""What is written into the archive, and taken back."""
