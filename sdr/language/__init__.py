"""Models of general English."""
