"""Plays a timeline on a display, listens to the sliders and writes the record."""
