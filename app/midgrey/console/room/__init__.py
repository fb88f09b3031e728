"""The Room step."""
