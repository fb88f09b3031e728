"""Subjective video quality tests in the lab."""

__version__ = "0.1.0"
