"""Test patterns, and verifying a monitor."""
