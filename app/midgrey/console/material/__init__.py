"""The Material step."""
