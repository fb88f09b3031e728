"""Enrolling the viewers."""
