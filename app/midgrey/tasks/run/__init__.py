"""Checking, starting and following a sitting."""
