"""The Plan step."""
