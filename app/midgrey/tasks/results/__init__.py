"""Exporting and analysing the votes."""
