"""Scales on a screen, marked by mouse, touch or keys."""
