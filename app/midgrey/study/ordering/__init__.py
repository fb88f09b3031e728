"""Putting trials in order: the planner and its helpers."""
