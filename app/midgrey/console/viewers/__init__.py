"""The Viewers step."""
