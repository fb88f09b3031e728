"""The Study step."""
