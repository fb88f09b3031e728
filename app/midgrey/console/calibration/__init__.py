"""The Calibration step: test patterns, and the verification of each monitor."""
