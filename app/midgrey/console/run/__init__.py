"""The Run step."""
