"""Forced choices between two clips: counting them, scaling them, and judging their viewers."""
